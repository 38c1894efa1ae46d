import { readFileSync, writeFileSync } from "node:fs";
import { defineConfig } from "tsup";

// Serves every workspace package: tsup runs in the package's folder, and each file that the manifest names as
// dist/NAME.js is built from src/NAME.ts. An app has the one entry src/main.ts. scripts/build-types.mjs adds the types.
const { exports = "./dist/main.js", bin } = JSON.parse(readFileSync("package.json", "utf8"));
const targets = JSON.stringify([exports, bin]);
const named = (pattern: RegExp): string[] => [...new Set(targets.match(pattern))];

export default defineConfig({
  entry: named(/(?<=dist\/)[\w-]+(?=\.js")/g).map((name) => `src/${name}.ts`),
  format: "esm",
  target: "es2022",
  removeNodeProtocol: false,
  clean: true,
  // `require` is handed the ES module itself. A CommonJS build would be a second heap, pool and set of error classes.
  async onSuccess() {
    for (const name of named(/(?<=dist\/)[\w-]+(?=\.cjs")/g)) {
      writeFileSync(`dist/${name}.cjs`, `module.exports = require("./${name}.js");\n`);
    }
  },
});
