// Bundles the worker thread's program and embeds it as a string that defines the variable `pool`.
import { mkdirSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const { outputFiles } = await build({
  entryPoints: ["src/runtime/worker.ts"],
  bundle: true,
  minify: true,
  format: "iife",
  globalName: "pool",
  target: "es2022",
  write: false,
});
mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/worker.ts",
  `// Bundled from src/runtime/worker.ts.\nexport const source: string = ${JSON.stringify(outputFiles[0].text)};\n`,
);
