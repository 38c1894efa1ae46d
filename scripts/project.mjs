// Empty projects outside the checkout, for using the packages as their users do.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { npm, run } from "./workspace.mjs";

/** Makes a project that lasts until this process ends, and has npm install the given tarballs or addresses in it. */
export function createProject(packages) {
  const folder = mkdtempSync(join(tmpdir(), "spal-project-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  // `npm run` describes the checkout in these variables, and puts the checkout's tools on the path.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package_)/.test(name));
  const env = Object.fromEntries(inherited);
  // Windows spells it Path.
  for (const [name, value] of inherited.filter(([name]) => name.toUpperCase() === "PATH")) {
    env[name] = value
      .split(delimiter)
      .filter((entry) => !entry.endsWith(join("node_modules", ".bin")))
      .join(delimiter);
  }
  run(npm(), ["install", "--no-audit", "--no-fund", "--prefer-offline", ...packages], { cwd: folder, env });
  return folder;
}
