// Compiles AssemblyScript to WebAssembly and embeds the binary in TypeScript.
// From a package's folder, `build-wasm.mjs NAME...` turns assembly/NAME.ts into src/generated/NAME.ts, which has the
// binary and the types of its exports.
// SPAL_WASM_NAMES=1 keeps function names in the binary, for profilers. SPAL_WASM_CHECKS=1 adds bounds checks.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import asc from "assemblyscript/asc";
import { withBoundsChecks } from "./bounds-checks.mjs";

const CHECKS = Boolean(process.env.SPAL_WASM_CHECKS);
const SWAPPED_BYTES = JSON.parse(
  readFileSync(new URL("../packages/kernels/src/runtime/swapped-bytes.json", import.meta.url), "utf8"),
);
const FLAGS = [
  ["--optimizeLevel", "3", "--shrinkLevel", "1", "--noAssert", "--runPasses", "reorder-locals"],
  ["--runtime", "stub", "--use", "abort="],
  ["--enable", "simd,threads"],
  ["--importMemory", "--noExportMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65536"],
  process.env.SPAL_WASM_NAMES || CHECKS ? ["--debug"] : [],
  ["--use", `CHECKS_BOUNDS=${Number(CHECKS)}`],
].flat();

// TypeScript tools cannot parse a decorator on a function, so the source writes AssemblyScript's as `// @inline`.
function readFile(file, folder) {
  const path = resolve(folder, file);
  return existsSync(path) ? readFileSync(path, "utf8").replace(/^( *)\/\/ @inline$/gm, "$1@inline") : null;
}

/** Of the bindings only the types are used, so the binary needs none of the runtime that their code would call. */
const withoutRuntime = {
  afterInitialize(program) {
    program.options.bindingsHint = false;
  },
};

/**
 * A string with a character for each byte, which gzip packs a quarter tighter than base64. The commonest bytes that
 * would need an escape change places with rare ones that do not. WasmModule changes them back, with the decoder.
 */
function asLiteral(binary, name) {
  if (name === "decoder") return JSON.stringify(Buffer.from(binary).toString("base64"));
  const swapped = new Map(SWAPPED_BYTES.flatMap((pair) => [pair, pair.toReversed()]));
  const text = Buffer.from(binary.map((byte) => swapped.get(byte) ?? byte)).toString("latin1");
  return JSON.stringify(text).replace(/[^ -~]/g, (c) => `\\u00${c.charCodeAt(0).toString(16)}`);
}

async function compile(name) {
  const output = {};
  const { error, stderr } = await asc.main(
    [`assembly/${name}.ts`, "--outFile", "binary.wasm", "--textFile", "text", "--bindings", "raw", ...FLAGS],
    {
      readFile,
      transforms: [withoutRuntime],
      writeFile: (file, contents) => {
        output[file] = contents;
      },
    },
  );
  if (error) throw new Error(`assembly/${name}.ts does not compile:\n${stderr}`);
  // Every module and thread shares one memory, which the JavaScript side allocates from.
  if (/^ \(data |memory\.grow/m.test(output.text)) {
    throw new Error(`assembly/${name}.ts has static data or allocates: no strings, arrays, lookup tables or \`new\`.`);
  }
  const binary = CHECKS ? withBoundsChecks(output.text) : output["binary.wasm"];
  return { literal: asLiteral(binary, name), declarations: output["binary.d.ts"] };
}

/** The signatures of the exported functions. Without bindings, JavaScript sees a boolean or an object as a number. */
function signatures(declarations) {
  const functions = [...declarations.matchAll(/^ {2}export function (.*)$/gm)];
  return functions
    .map(([, signature]) => `  ${signature.replace(/: (?!number|bigint|void)[^,);]+/g, ": number")}\n`)
    .join("");
}

mkdirSync("src/generated", { recursive: true });
for (const name of process.argv.slice(2)) {
  const file = `src/generated/${name}.ts`;
  const { literal, declarations } = await compile(name);
  const source = [
    `// Compiled from assembly/${name}.ts.`,
    `export interface Exports {\n${signatures(declarations)}}`,
    `export const binary: string = ${literal};\n`,
  ].join("\n");
  writeFileSync(`${file}.part`, source);
  renameSync(`${file}.part`, file);
}
