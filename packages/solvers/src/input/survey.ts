import type { CsrMatrix } from "@spal/kernels";
import { type Arena, type HeapMatrix, heap, runBlocks } from "@spal/kernels/wasm";
import { wasm } from "../module";

/** What one pass over K says about each row. The split and the signs need little else. */
export interface RowSurvey {
  /** The entries of a row may be in any order. */
  readonly K: Pick<CsrMatrix, "rowStart" | "column" | "value">;
  readonly diagonal: Float64Array;
  /** Where the largest entry off the diagonal is stored, or UNCOUPLED if all are zero. */
  readonly strongest: Int32Array;
}

export interface Survey extends RowSurvey {
  readonly K: CsrMatrix;
}

/** The rows of boundary conditions and of pinned unknowns are so. */
export const UNCOUPLED = -1;

/** Rough nanoseconds for each entry. */
const ENTRY_COST = 1;

export interface HeapSurvey {
  readonly K: CsrMatrix;
  /** The Survey of assembly/input/survey.ts, and its two arrays. */
  readonly record: number;
  readonly diagonal: number;
  readonly strongest: number;
}

/** `copy` is K on the heap. */
export function takeSurvey(K: CsrMatrix, copy: HeapMatrix, threads: number, arena: Arena): HeapSurvey {
  const { rows, entries, rowStart, column, value } = copy;
  const [diagonal, strongest] = [arena.allocate(8 * rows), arena.allocate(4 * rows)];
  const record = arena.copy(Int32Array.of(rows, rowStart, column, value, diagonal, strongest));
  runBlocks(threads, rows, ENTRY_COST * entries, [{ kernel: wasm.kernels.surveyRows, args: [record] }]);
  return { K, record, diagonal, strongest };
}

/** Any allocation may end the view. */
export const viewSurvey = ({ K, diagonal, strongest }: HeapSurvey): Survey => ({
  K,
  diagonal: heap.f64(diagonal, K.rows),
  strongest: heap.i32(strongest, K.rows),
});

/** Kᵢⱼ, without the checks of `get`. */
export function entryAt({ rowStart, column, value }: CsrMatrix, i: number, j: number): number {
  let low = rowStart[i];
  let length = rowStart[i + 1] - low;
  if (length === 0) return 0;
  for (; length > 1; length -= length >> 1) low += (length >> 1) & -+(column[low + (length >> 1)] <= j);
  return column[low] === j ? value[low] : 0;
}

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The k-th of a sample of rows. Multiples of the golden ratio spread evenly, and fall in with no pattern. */
export const sampledRow = (k: number, rows: number): number => Math.floor(((k * GOLDEN_RATIO) % 1) * rows);
