// What the scripts know about the workspace, all of it read from the packages' manifests.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export const readManifest = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** `stem` names both src/STEM.ts and dist/STEM.js. `path` is the specifier without its scope, such as "io/node". */
function entryPointsOf(name, folder, manifest) {
  return Object.entries(manifest.exports ?? {})
    .filter(([, target]) => target.default !== undefined)
    .map(([subpath, target]) => {
      const stem = basename(target.default, ".js");
      const path = name + subpath.slice(1);
      return { stem, path, specifier: `@spal/${path}`, folder, source: join(folder, "src", `${stem}.ts`) };
    });
}

function membersOf(group) {
  return readdirSync(join(root, group))
    .map((name) => ({ name, folder: join(root, group, name) }))
    .filter(({ folder }) => existsSync(join(folder, "package.json")))
    .map(({ name, folder }) => {
      const manifest = readManifest(folder);
      return { name, folder, manifest, entryPoints: entryPointsOf(name, folder, manifest) };
    });
}

export const libraries = membersOf("packages");
export const entryPoints = libraries.flatMap((library) => library.entryPoints);

/** The libraries and the command. */
export const published = [...libraries, ...membersOf("apps")].filter(({ manifest }) => !manifest.private);

export const tarballOf = ({ name, manifest }) => join(root, "dist", `spal-${name}-${manifest.version}.tgz`);

/** The path of a development tool. */
export const tool = (name) => join(root, "node_modules/.bin", name);

/** Runs a program and returns its standard output. If it fails, the error holds all that it wrote. */
export function run(program, args, options = {}) {
  const settings = { cwd: root, encoding: "utf8", maxBuffer: 2 ** 28, ...options };
  const { status, error, stdout, stderr } = spawnSync(program, args, settings);
  if (status === 0) return stdout;
  throw new Error(`${[program, ...args].join(" ")} failed.\n${error?.message ?? ""}${stdout ?? ""}${stderr ?? ""}`);
}
