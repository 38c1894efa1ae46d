// npm runs this when it installs the repository from git, which can give only one package. It builds the workspace
// and gathers it in lib/ as the package "spal", in which @spal/io/node is spal/io/node, and so on.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, posix } from "node:path";
import { entryPoints, npm, published, root, run } from "./workspace.mjs";

// pnpm runs it too, in the middle of setting up the workspace.
// biome-ignore lint/suspicious/noUndeclaredEnvVars: this script is not a Turborepo task.
if (basename(process.env.npm_execpath ?? "").startsWith("pnpm")) process.exit(0);

const lib = join(root, "lib");

function write(path, text) {
  mkdirSync(dirname(join(lib, path)), { recursive: true });
  writeFileSync(join(lib, path), text);
}

// npm hands down the flags of the installation that it is in, which are not meant for the workspace's own.
const FOREIGN_FLAGS = /^npm_config_(force|global|location|prefix|include|omit|save)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !FOREIGN_FLAGS.test(name)));
run(npm(), ["run", "build"], { env, stdio: "inherit" });
rmSync(lib, { recursive: true, force: true });

for (const { name, folder } of published) {
  for (const file of readdirSync(join(folder, "dist"))) {
    const text = readFileSync(join(folder, "dist", file), "utf8");
    write(join("packages", name, file), text.replace(/\b((?:from|import|require)\s*\(?["'])@spal\//g, "$1spal/"));
  }
}

for (const { path, stem } of entryPoints) {
  const target = `./${posix.relative(posix.dirname(path), `packages/${path.split("/")[0]}/${stem}`)}`;
  write(`${path}.js`, `export * from "${target}.js";\n`);
  write(`${path}.d.ts`, `export * from "${target}.js";\n`);
  write(`${path}.cjs`, `module.exports = require("${target}.cjs");\n`);
  write(`${path}.d.cts`, `export * from "${target}.cjs";\n`);
}

// The command is CommonJS, which in this package takes the extension to say.
renameSync(join(lib, "packages/cli/main.js"), join(lib, "packages/cli/main.cjs"));
