import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { defineConfig } from "tsup";

// Serves every workspace package: tsup runs in the package's folder, and each file that the
// manifest exports as dist/NAME.js is built from src/NAME.ts. An app has the one entry src/main.ts.
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const targets = JSON.stringify(manifest.exports ?? "./dist/main.js").match(/dist\/[\w-]+\.js/g) ?? [];

export default defineConfig({
  entry: targets.map((target) => `src/${basename(target, ".js")}.ts`),
  format: "esm",
  target: "es2022",
  dts: manifest.exports !== undefined,
  removeNodeProtocol: false,
  clean: true,
});
