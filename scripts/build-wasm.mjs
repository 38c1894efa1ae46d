// Compiles AssemblyScript to WebAssembly and embeds the binary in TypeScript.
// From a package's folder, `build-wasm.mjs NAME...` turns assembly/NAME.ts into src/generated/NAME.ts.
// SPAL_WASM_NAMES=1 keeps function names in the binary, for profilers.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import asc from "assemblyscript/asc";

const FLAGS = [
  ["--optimizeLevel", "3", "--shrinkLevel", "0", "--noAssert"],
  ["--runtime", "stub", "--use", "abort="],
  ["--enable", "simd,threads"],
  ["--importMemory", "--noExportMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65536"],
  process.env.SPAL_WASM_NAMES ? ["--debug"] : [],
].flat();

// TypeScript tools cannot parse a decorator on a function, so the source writes AssemblyScript's as `// @inline`.
function readFile(file, folder) {
  const path = resolve(folder, file);
  return existsSync(path) ? readFileSync(path, "utf8").replace(/^( *)\/\/ @inline$/gm, "$1@inline") : null;
}

async function compile(name) {
  const output = {};
  const { error, stderr } = await asc.main(
    [`assembly/${name}.ts`, "--outFile", "binary", "--textFile", "text", ...FLAGS],
    {
      readFile,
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
  return Buffer.from(output.binary).toString("base64");
}

mkdirSync("src/generated", { recursive: true });
for (const name of process.argv.slice(2)) {
  const file = `src/generated/${name}.ts`;
  const source = `// Compiled from assembly/${name}.ts.\nexport const binary: string = "${await compile(name)}";\n`;
  writeFileSync(`${file}.part`, source);
  renameSync(`${file}.part`, file);
}
