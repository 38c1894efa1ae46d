// Python as the package's users have it.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { wheel } from "./wheel.mjs";
import { run } from "./workspace.mjs";

/** An interpreter with SciPy, if there is one. The system's comes first, since it has what .ci/run installs. */
export const findPython = () =>
  ["/usr/bin/python3", "python3"].find((name) => spawnSync(name, ["-c", "import scipy"]).status === 0);

/**
 * Installs the wheel in a virtual environment outside the checkout, which lasts until this process ends, and returns
 * its folder and interpreter. NumPy, SciPy and pip are those of `base`.
 */
export function createEnvironment(base) {
  const folder = mkdtempSync(join(tmpdir(), "spal-python-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  run(base, ["-m", "venv", "--system-site-packages", "--without-pip", folder]);
  const python = join(folder, "bin/python");
  run(python, ["-m", "pip", "install", "--no-index", "--disable-pip-version-check", wheel], { cwd: folder });
  return { folder, python };
}
