// Lints all Python, and runs the package's tests and examples against the wheel in dist/.
// Usage: check-python.mjs [ARGUMENTS OF PYTEST...]
import { cpSync } from "node:fs";
import { join } from "node:path";
import { createEnvironment, findPython } from "./python.mjs";
import { root, run } from "./workspace.mjs";

const base = findPython();
if (base === undefined) throw new Error("There is no python3 with SciPy.");
run(base, ["-m", "flake8"]);
// Each folder has a mypy.ini of its own.
run(base, ["-m", "mypy", "spal"], { cwd: join(root, "apps/python") });
run(base, ["-m", "mypy", "."], { cwd: join(root, "apps/bench/python") });

const { folder, python } = createEnvironment(base);
for (const part of ["tests", "examples"])
  cpSync(join(root, "apps/python", part), join(folder, part), { recursive: true });
run(python, ["-m", "pytest", "-q", "tests", ...process.argv.slice(2)], { cwd: folder, stdio: "inherit" });
