// The elimination of the open block of a blocked front, in place and with no pivoting. Both routines halve their
// columns until four are left, which turns nearly all of their work into products.
import { bytes } from "@spal/kernels/assembly/dense/layout";
import { substituteInPlace } from "@spal/kernels/assembly/dense/substitution";
import { multiply } from "./backend";
import { eliminateTile } from "./diagonal";
import { Front, frontColumn } from "./front";
import { setIndex } from "./tree";

/** An entry of L, in triangle 0, or of Uᵀ, in a column of the open block. */
// @inline
export function blockEntry<T>(front: Front, triangle: i32, row: i32, column: i32): usize {
  return frontColumn<T>(front, 0, column) + bytes<T>(row) + <usize>triangle * front.toUpper;
}

/**
 * Subtracts the products of columns `first` to `last` − 1 of the open block from a rectangle of one triangle, which
 * starts at (`row`, `column`) and lies within one block. It is overwritten unless `accumulate` is set.
 */
export function subtractProducts<T>(
  own: Front,
  front: Front,
  triangle: i32,
  first: i32,
  last: i32,
  row: i32,
  rows: i32,
  column: i32,
  columns: i32,
  accumulate: bool,
): void {
  const work = own.columnProduct;
  const C = frontColumn<T>(front, triangle, column);
  work.rows = rows;
  work.columns = columns;
  work.depth = last - first;
  work.A = blockEntry<T>(front, triangle, row, first);
  work.B = blockEntry<T>(front, 1 - triangle, column, first);
  work.stride = front.stride;
  work.C = C + bytes<T>(row);
  work.resultStride = frontColumn<T>(front, triangle, column + 1) - C;
  work.accumulate = accumulate;
  multiply<T>(own);
}

/** The largest power of two below a count of eight or more columns: the products then have round sizes. */
// @inline
function firstHalf(columns: i32): i32 {
  return 1 << (31 - clz(columns - 1));
}

/** Computes columns `first` to `last` − 1 of L, or of Uᵀ, in some rows below their diagonal block, which is done. */
export function substituteRows<T>(
  own: Front,
  front: Front,
  triangle: i32,
  first: i32,
  last: i32,
  row: i32,
  rows: i32,
): void {
  if (last - first === 4) {
    const X = blockEntry<T>(front, triangle, row, first);
    const tile = blockEntry<T>(front, 1 - triangle, first, first);
    substituteInPlace<T>(X, tile, front.stride, rows, front.factor.symmetric ? front.toUpper : 0, triangle === 1);
    return;
  }
  const middle = first + firstHalf(last - first);
  substituteRows<T>(own, front, triangle, first, middle, row, rows);
  subtractProducts<T>(own, front, triangle, first, middle, row, rows, middle, last - middle, true);
  substituteRows<T>(own, front, triangle, middle, last, row, rows);
}

/**
 * Factors the diagonal block of columns `first` to `last` − 1. `front.spare` receives, for each group of the open
 * block, the counts of perturbed and of negative pivots before it.
 */
export function eliminateDiagonalBlock<T extends number>(front: Front, first: i32, last: i32): void {
  if (last - first === 4) {
    const group = (first - front.firstPending) >> 2;
    setIndex(front.spare, 2 * group, front.perturbedPivots);
    setIndex(front.spare, 2 * group + 1, front.negativePivots);
    const L = blockEntry<T>(front, 0, first, first);
    const U = L + front.toUpper;
    eliminateTile<T>(front, first, L, U, front.stride, L, U, front.stride);
    return;
  }
  const middle = first + firstHalf(last - first);
  const rest = last - middle;
  eliminateDiagonalBlock<T>(front, first, middle);
  for (let triangle = 0; triangle < front.triangles; triangle++) {
    substituteRows<T>(front, front, triangle, first, middle, middle, rest);
  }
  for (let triangle = 0; triangle < front.triangles; triangle++) {
    subtractProducts<T>(front, front, triangle, first, middle, middle, rest, middle, rest, true);
  }
  eliminateDiagonalBlock<T>(front, middle, last);
}
