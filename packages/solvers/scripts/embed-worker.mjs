// Writes dist/worker-program.js, which holds dist/worker.js and all that it imports as one string, and the empty
// module that takes its place in a bundle for browsers.
import { writeFileSync } from "node:fs";
import { buildSync } from "esbuild";

const { outputFiles } = buildSync({
  entryPoints: ["dist/worker.js"],
  bundle: true,
  format: "iife",
  target: "es2022",
  // Names and short lines stay, so that a stack trace can be read.
  minifyWhitespace: true,
  lineLimit: 200,
  tsconfigRaw: {},
  // A chunk that only other entry points use is imported for its side effects, and has none.
  logOverride: { "ignored-bare-import": "silent" },
  write: false,
});
writeFileSync("dist/worker-program.js", `export const program = ${JSON.stringify(outputFiles[0].text)};\n`);
writeFileSync("dist/no-worker-program.js", "export const program = undefined;\n");
