import type { PlacedBlock } from "../placed-blocks";
import type { Strip } from "./strips";

/** The rows of a slice, whose sums advance together. */
export const LANES = 8;
/** Enough for a few interleaved fields on quadratic elements. */
const MOST_STRIDE = 8;
/** A long train is cut, so that one changed value spoils the sharing of few others. */
const MOST_ROWS = 512;

/**
 * Rows first, first + stride, … of a strip that repeat one stencil, as along a line of a structured grid: they have
 * the same length, and the column of each entry moves on by a fixed amount from one row to the next.
 */
export interface Train {
  readonly first: number;
  readonly stride: number;
  readonly count: number;
}

/** Whether row i + stride continues the progression of rows i − stride and i. */
function continuesIn({ rowStart, column }: PlacedBlock, i: number, stride: number): boolean {
  const start = rowStart[i];
  const end = rowStart[i + 1];
  const toLast = rowStart[i - stride] - start;
  const toNext = rowStart[i + stride] - start;
  if (rowStart[i - stride + 1] !== end + toLast || rowStart[i + stride + 1] !== end + toNext) return false;
  for (let k = start; k < end; k++) {
    if (column[k + toNext] - column[k] !== column[k] - column[k + toLast]) return false;
  }
  return true;
}

function continues(parts: readonly PlacedBlock[], i: number, stride: number): boolean {
  for (let p = 0; p < parts.length; p++) if (!continuesIn(parts[p], i, stride)) return false;
  return true;
}

/** Whether a divisor of the stride holds at row i. Then the stride only steps over an exception to that one. */
function hasFinerStride(parts: readonly PlacedBlock[], i: number, stride: number): boolean {
  for (let finer = 1; 2 * finer <= stride; finer++) if (stride % finer === 0 && continues(parts, i, finer)) return true;
  return false;
}

/** The train of the least stride that starts at row `first` of the strip, among the rows that are not yet taken. */
export function findTrain({ top, rows, parts }: Strip, first: number, taken: Uint8Array): Train | undefined {
  for (let stride = 1; stride <= MOST_STRIDE && first + (LANES - 1) * stride < rows; stride++) {
    // The far end of the first slice rules out most candidates at once.
    if (taken[top + first + stride] || !continues(parts, first + (LANES - 2) * stride, stride)) continue;
    if (hasFinerStride(parts, first + 2 * stride, stride) || hasFinerStride(parts, first + 6 * stride, stride))
      continue;
    let count = 2;
    for (let i = first + stride; count < MOST_ROWS && i + stride < rows; i += stride, count++) {
      if (taken[top + i + stride] || !continues(parts, i, stride)) break;
    }
    if (count >= LANES) return { first, stride, count };
  }
  return undefined;
}
