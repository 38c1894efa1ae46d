import type { CsrMatrix } from "@spal/kernels";
import { heap, withArena } from "@spal/kernels/wasm";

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

/** Rows for each call of a loop. Optimised code takes over from one call to the next. */
const ROWS_PER_CALL = 512;

export function surveyRows(
  { K: { rowStart, column, value }, diagonal, strongest }: RowSurvey,
  first: number,
  end: number,
): void {
  for (let i = first; i < end; i++) {
    let own = 0;
    let largest = 0;
    let place = UNCOUPLED;
    for (let k = rowStart[i], stop = rowStart[i + 1]; k < stop; k++) {
      if (column[k] === i) {
        own = value[k];
      } else if (Math.abs(value[k]) > largest) {
        largest = Math.abs(value[k]);
        place = k;
      }
    }
    diagonal[i] = own;
    strongest[i] = place;
  }
}

/**
 * Lends a survey to `use`, which must not allocate on the heap. The arrays lie there because its pages are used again,
 * and the first touch of a page costs more than this pass.
 */
export function withSurvey<Result>(K: CsrMatrix, use: (survey: Survey) => Result): Result {
  return withArena((arena) => {
    const { rows } = K;
    const address = arena.allocate(12 * rows);
    const survey = { K, diagonal: heap.f64(address, rows), strongest: heap.i32(address + 8 * rows, rows) };
    for (let first = 0; first < rows; first += ROWS_PER_CALL) {
      surveyRows(survey, first, Math.min(first + ROWS_PER_CALL, rows));
    }
    return use(survey);
  });
}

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
