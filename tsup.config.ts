import { readFileSync } from "node:fs";
import { defineConfig } from "tsup";

// Serves every workspace package: tsup runs in the package's folder, and each file that the manifest names as
// dist/NAME.js is built from src/NAME.ts. An app has the one entry src/main.ts. `npm run build` adds types and CommonJS.
const { exports = "./dist/main.js", bin } = JSON.parse(readFileSync("package.json", "utf8"));
const names = new Set(JSON.stringify([exports, bin]).match(/(?<=dist\/)[\w-]+(?=\.js")/g));

export default defineConfig({
  entry: [...names].map((name) => `src/${name}.ts`),
  format: "esm",
  target: "es2022",
  removeNodeProtocol: false,
  clean: true,
});
