import { type Arena, type HeapMatrix, heap, WasmModule } from "@spal/kernels/wasm";
import { binary, type Exports } from "../generated/analysis";

/** The functions of assembly/analysis.ts, where their arguments and their needs for scratch are described. */
export const wasm: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);

export const PURPOSE = "The analysis";

/** Covers the alignment of a step's arrays, and its small records, and the gaps between them that bounds checks need. */
const SPARE_WORDS = 256;

/** Runs a step with this many 32-bit words for its work arrays. */
export function withScratch<Result>(words: number, step: () => Result): Result {
  const { useScratch } = wasm.exports;
  const bytes = 4 * (words + SPARE_WORDS);
  const address = heap.allocate(bytes, PURPOSE);
  try {
    useScratch(address, bytes);
    return step();
  } finally {
    heap.free(address);
  }
}

export const allocateInts = (arena: Arena, length: number): number => arena.allocate(4 * length, PURPOSE);

/** Lays out the fields of an unmanaged class, which are all 32 bits wide. */
export const allocateRecord = (arena: Arena, fields: readonly number[]): number =>
  arena.copy(new Int32Array(fields), PURPOSE);

/** The Pattern of assembly/ordering/graph/pattern.ts. */
export const patternOf = (A: HeapMatrix, primals: number, arena: Arena, byValue = true): number =>
  allocateRecord(arena, [A.rows, primals, A.rowStart, A.column, A.value, Number(byValue)]);
