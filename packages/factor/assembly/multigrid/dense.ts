// LU with partial pivoting for the coarsest level, on an f64 array by rows.
import { BLOCK_ENTRY, elementOf } from "@spal/kernels/assembly/matrix/float32/point-blocks";
import {
  columnAt,
  ENTRY,
  endOf,
  get,
  put,
  setEnd,
  setEntry,
  startOf,
  valueAt,
} from "@spal/kernels/assembly/matrix/float32/rows";

// @inline
function rowOf(dense: usize, size: i32, i: i32): usize {
  return dense + (((i * size) as usize) << 3);
}

/** Writes diag(scale)·A·diag(scale) over zeros, and numbers the rows in `order`. Returns whether all is finite. */
export function spreadDense(size: i32, A: usize, scale: usize, dense: usize, order: usize): bool {
  for (let i = 0; i < size; i++) {
    put<i32>(order, i, i);
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += ENTRY) {
      if (!(abs(valueAt(entry)) <= f32.MAX_VALUE)) return false;
      const j = columnAt(entry);
      put<f64>(rowOf(dense, size, i), j, get<f64>(scale, i) * (valueAt(entry) as f64) * get<f64>(scale, j));
    }
  }
  return true;
}

/** Step k of the elimination. Rows are exchanged in `order` only. A pivot is raised to the size `least`. */
export function eliminateColumn(k: i32, size: i32, least: f64, dense: usize, order: usize): void {
  let best = k;
  let pivot: f64 = 0;
  for (let i = k; i < size; i++) {
    const entry = get<f64>(rowOf(dense, size, get<i32>(order, i)), k);
    if (abs(entry) <= abs(pivot)) continue;
    best = i;
    pivot = entry;
  }
  const chosen = get<i32>(order, best);
  put<i32>(order, best, get<i32>(order, k));
  put<i32>(order, k, chosen);
  const top = rowOf(dense, size, chosen);
  pivot = copysign<f64>(max(abs(pivot), least), pivot);
  put<f64>(top, k, pivot);
  for (let i = k + 1; i < size; i++) {
    const row = rowOf(dense, size, get<i32>(order, i));
    const multiplier = get<f64>(row, k) / pivot;
    if (multiplier === 0) continue;
    put<f64>(row, k, multiplier);
    for (let j = k + 1; j < size; j++) put<f64>(row, j, get<f64>(row, j) - multiplier * get<f64>(top, j));
  }
}

/** rhs − Σ row[j]·y[j] over the columns from `from` to `to` − 1. */
// @inline
function reduced(rhs: f64, row: usize, y: usize, from: i32, to: i32): f64 {
  for (let j = from; j < to; j++) rhs -= get<f64>(row, j) * get<f64>(y, j);
  return rhs;
}

/** x = A⁻¹b for vectors with an entry every `stride` f32. `y` is room for an f64 vector. */
export function solveDense(
  size: i32,
  dense: usize,
  order: usize,
  scale: usize,
  y: usize,
  stride: i32,
  b: usize,
  x: usize,
): void {
  for (let k = 0; k < size; k++) {
    const i = get<i32>(order, k);
    put<f64>(y, k, reduced(get<f64>(scale, i) * (get<f32>(b, stride * i) as f64), rowOf(dense, size, i), y, 0, k));
  }
  for (let k = size - 1; k >= 0; k--) {
    const row = rowOf(dense, size, get<i32>(order, k));
    put<f64>(y, k, reduced(get<f64>(y, k), row, y, k + 1, size) / get<f64>(row, k));
    put<f32>(x, stride * k, (get<f64>(scale, k) * get<f64>(y, k)) as f32);
  }
}

/** scale[i] = 1/√|aᵢᵢ| as an f64, or 1 for a zero. */
export function diagonalScale(first: i32, last: i32, A: usize, scale: usize): void {
  for (let i = first; i < last; i++) {
    let diagonal: f64 = 0;
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += ENTRY) {
      if (columnAt(entry) === i) diagonal = abs(valueAt(entry)) as f64;
    }
    put<f64>(scale, i, diagonal > 0 ? 1 / sqrt(diagonal) : 1);
  }
}

/** Writes the nonzeros of point blocks to the empty rows of a scalar matrix, with a row and a column for each lane. */
export function expandBlocks(first: i32, last: i32, A: usize, scalar: usize): void {
  for (let row = 4 * first; row < 4 * last; row++) {
    let next = startOf(scalar, row);
    for (let entry = startOf(A, row >> 2); (row & 3) < 3 && entry < endOf(A, row >> 2); entry += BLOCK_ENTRY) {
      for (let c = 0; c < 3; c++) {
        const value = load<f32>(elementOf(entry, row & 3, c));
        if (value === 0) continue;
        setEntry(next, 4 * columnAt(entry) + c, value);
        next += ENTRY;
      }
    }
    // A lane that is not in use.
    if (next === startOf(scalar, row)) {
      setEntry(next, row, 1);
      next += ENTRY;
    }
    setEnd(scalar, row, next);
  }
}
