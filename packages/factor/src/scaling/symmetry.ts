import { type HeapMatrix, heap, inRanges, runBlocks, withArena } from "@spal/kernels/wasm";
import { patternOf } from "../symbolic/module";
import { wasm } from "./module";

/** Rows that are asked before all are read. */
const WITNESSES = 200;
/** Rough nanoseconds that the checksum spends on an entry. */
const ENTRY_COST = 1.5;

/** Whether negating the last rows makes A symmetric to the last bit. */
export function isSymmetricUpToMultipliers(A: HeapMatrix, multipliers: number, threads: number): boolean {
  const { rows, entries } = A;
  return withArena((arena) => {
    const pattern = patternOf(A, rows - multipliers, arena);
    for (let i = 0; i < rows; i += Math.ceil(rows / WITNESSES)) if (!wasm.exports.isMirrored(pattern, i)) return false;
    const sum = arena.zeros(8);
    runBlocks(threads, rows, ENTRY_COST * entries, [{ kernel: wasm.kernels.sumMirrors, args: [pattern, sum] }]);
    return heap.i32(sum, 2).every((word) => word === 0);
  });
}

/** If there are signs that make A symmetric, writes the f64 `scale` with those signs to `signed` and returns true. */
export function signScale(A: HeapMatrix, scale: number, signed: number): boolean {
  const { rows } = A;
  return withArena((arena) => {
    const { linkMirrors, applySigns } = wasm.exports;
    const [pattern, next, link] = [patternOf(A, rows, arena), arena.allocate(4 * rows), arena.allocate(4 * rows)];
    let symmetric = true;
    inRanges(rows, (first, last) => {
      symmetric &&= linkMirrors(first, last, pattern, scale, next, link) !== 0;
    });
    const result = arena.allocate(8 * rows);
    inRanges(rows, (first, last) => {
      symmetric &&= applySigns(first, last, pattern, scale, next, link, result) !== 0;
    });
    if (symmetric) heap.f64(signed, rows).set(heap.f64(result, rows));
    return symmetric;
  });
}

/**
 * Signs ±1 for the rows that make A symmetric, if there are any. They exist for [G B; −Bᵀ C] with symmetric G and
 * C, and for symmetric blocks with a skew coupling, as in Stokes-Darcy flow. `scale` equilibrates A on both sides.
 */
export function symmetrizingSigns(A: HeapMatrix, scale: Float64Array): Float64Array | undefined {
  return withArena((arena) => {
    const signed = arena.allocate(8 * A.rows);
    return signScale(A, arena.copy(scale), signed) ? heap.f64(signed, A.rows).map(Math.sign) : undefined;
  });
}
