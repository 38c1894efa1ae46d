// Empty projects outside the checkout, for using the packages as their users do.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { run } from "./workspace.mjs";

/** Makes a project that lasts until this process ends, and has npm install the given tarballs or addresses in it. */
export function createProject(packages) {
  const folder = mkdtempSync(join(tmpdir(), "spal-project-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  // `npm run` describes the checkout in these variables, and puts the checkout's tools on the path.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package_)/.test(name));
  const env = Object.fromEntries(inherited);
  env.PATH = env.PATH.replace(/[^:]*node_modules\/\.bin:/g, "");
  run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", ...packages], { cwd: folder, env });
  return folder;
}
