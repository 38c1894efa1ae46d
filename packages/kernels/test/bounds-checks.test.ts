import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { heap, WasmModule } from "../src/wasm";

const SOURCE = `
export function read(at: usize): f64 { return load<f64>(at, 8); }
export function write(at: usize, value: f64): void { v128.store(at, f64x2.splat(value)); }
export function count(at: usize): i32 { return atomic.cmpxchg<i32>(at, 0, 1); }
`;

function compileWithChecks() {
  const folder = mkdtempSync(join(tmpdir(), "spal-bounds-"));
  try {
    mkdirSync(join(folder, "assembly"));
    writeFileSync(join(folder, "assembly/entry.ts"), SOURCE);
    const script = fileURLToPath(new URL("../../../scripts/build-wasm.mjs", import.meta.url));
    execFileSync(process.execPath, [script, "entry"], { cwd: folder, env: { ...process.env, SPAL_WASM_CHECKS: "1" } });
    return JSON.parse(readFileSync(join(folder, "src/generated/entry.ts"), "utf8").match(/".*"/)[0]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

test("a build with bounds checks traps outside a live allocation, and only there", () => {
  const { read, write, count } = new WasmModule(compileWithChecks()).exports;
  const address = heap.allocate(40);
  write(address + 24, 3);
  expect(read(address + 24)).toBe(3);
  // The last vector of a loop may read beyond the end.
  read(address + 40);
  expect(() => write(address + 32, 0)).toThrow(WebAssembly.RuntimeError);
  expect(() => count(address + 40)).toThrow(WebAssembly.RuntimeError);
  expect(() => read(address + 72)).toThrow(WebAssembly.RuntimeError);
  heap.free(address);
  expect(() => read(address)).toThrow(WebAssembly.RuntimeError);
});
