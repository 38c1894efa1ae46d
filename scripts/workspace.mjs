// What the scripts know about the workspace, all of it read from the packages' manifests.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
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

// On Windows, npm and the commands in node_modules/.bin are batch files. Only a shell starts those, and it would take
// the arguments apart again. So Node is given the scripts behind them, on every system.

/** The command `name` of one of the dependencies of the project in `folder`, for `run`. */
export function tool(name, folder = root) {
  const { dependencies, devDependencies } = readManifest(folder);
  for (const dependency of Object.keys({ ...dependencies, ...devDependencies })) {
    const installed = join(folder, "node_modules", dependency);
    const { bin } = existsSync(installed) ? readManifest(installed) : {};
    const script = (typeof bin === "string" ? { [basename(dependency)]: bin } : bin)?.[name];
    if (script !== undefined) return [process.execPath, join(installed, script)];
  }
  throw new Error(`No package that is installed in ${folder} has the command ${name}.`);
}

/** The npm that started this script, or else the one that came with Node, for `run`. */
export function npm() {
  // biome-ignore lint/suspicious/noUndeclaredEnvVars: the scripts that call npm are not Turborepo tasks.
  const candidates = [process.env.npm_execpath, join(dirname(process.execPath), "node_modules/npm/bin/npm-cli.js")];
  const script = candidates.find((path) => path?.endsWith("npm-cli.js") && existsSync(path));
  return script === undefined ? "npm" : [process.execPath, script];
}

/**
 * Runs a command, which is a program or a program with its first arguments, and returns its standard output.
 * If it fails, the error holds all that it wrote.
 */
export function run(command, args, options = {}) {
  const [program, ...all] = [command, args].flat();
  const settings = { cwd: root, encoding: "utf8", maxBuffer: 2 ** 28, ...options };
  const { status, error, stdout, stderr } = spawnSync(program, all, settings);
  if (status === 0) return stdout;
  throw new Error(`${[program, ...all].join(" ")} failed.\n${error?.message ?? ""}${stdout ?? ""}${stderr ?? ""}`);
}
