import { type HeapMatrix, heap, withArena } from "@spal/kernels/wasm";
import { ROWS_PER_CALL, wasm } from "./module";

/** The difference that rounding in an assembly leaves between mirror entries of an equilibrated matrix. */
const TOLERANCE = 1e-14;

/**
 * Signs ±1 for the rows that make A symmetric, if there are any. They exist for [G B; −Bᵀ C] with symmetric G and
 * C, and for symmetric blocks with a skew coupling, as in Stokes-Darcy flow. `scale` equilibrates A on both sides.
 */
export function symmetrizingSigns(A: HeapMatrix, scale: Float64Array): Float64Array | undefined {
  const { rows } = A;
  return withArena((arena) => {
    const [next, link] = [arena.allocate(4 * rows), arena.allocate(4 * rows)];
    const args = [A.rowStart, A.column, A.value, arena.copy(scale), TOLERANCE, next, link];
    const { linkMirrors, signOf } = wasm.exports;
    for (let first = 0; first < rows; first += ROWS_PER_CALL) {
      if (!linkMirrors(first, Math.min(first + ROWS_PER_CALL, rows), ...args)) return undefined;
    }
    const [rowStart, unmatched] = [heap.i32(A.rowStart, rows + 1), heap.i32(next, rows)];
    const [column, value] = [heap.i32(A.column, A.entries), heap.f64(A.value, A.entries)];
    const signs = new Float64Array(rows);
    for (let i = 0; i < rows; i++) {
      for (let k = unmatched[i]; k < rowStart[i + 1]; k++) {
        if (Math.abs(value[k]) * scale[i] * scale[column[k]] > TOLERANCE) return undefined;
      }
      signs[i] = signOf(link, i) & 1 ? -1 : 1;
    }
    return signs;
  });
}
