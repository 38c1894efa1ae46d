// Writes dist/NAME.cjs beside each dist/NAME.js of every library, for loaders that cannot require an ES module, such
// as Jest's. Node and bundlers never load these: the conditions "module-sync" and "module" give them the ES module.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { libraries } from "./workspace.mjs";

const OWN_URL = 'const importMetaUrl = require("node:url").pathToFileURL(__filename).href;';

function toCommonJs(text) {
  const { code } = transformSync(text, {
    format: "cjs",
    target: "es2022",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "importMetaUrl" },
    banner: `"use strict";${text.includes("import.meta.url") ? OWN_URL : ""}`,
  });
  return code.replace(/\brequire\("(\.\/[\w-]+)\.js"\)/g, 'require("$1.cjs")');
}

for (const { folder } of libraries) {
  const dist = join(folder, "dist");
  for (const file of readdirSync(dist).filter((name) => name.endsWith(".js"))) {
    writeFileSync(join(dist, file.replace(/js$/, "cjs")), toCommonJs(readFileSync(join(dist, file), "utf8")));
  }
}
