// The passes of Ruiz's equilibration. A maximum is exact, so the parts that threads scan do not change the result.
import { Pattern } from "../ordering/graph/pattern";
import { fill, Ints, Reals } from "../symbolic/memory";

/** All arrays have an element for each row. */
@unmanaged
export class Equilibration {
  A: Pattern;
  rowScale: Reals;
  columnScale: Reals;
  /** maxⱼ |aᵢⱼ|·columnScale[j], and the same by columns, once for each part of the rows. A symmetric A has one array for both. */
  rowMax: Reals;
  columnMax: Reals;
  parts: i32;
  /** Set by `rebalance`, which may find either on any thread. */
  unbalanced: i32;
  anyEmpty: i32;
}

/** Rows for each call. Optimised code takes over from one call to the next. */
const ROWS_PER_CALL = 64;

/** The pseudo-maximum of a vector is one instruction, where the scalar maximum branches on NaN. */
// @inline
function larger(first: v128, second: v128): v128 {
  return f64x2.pmax(first, second);
}

// @inline
function lowLane(array: Reals, index: i32): v128 {
  return v128.load64_zero(changetype<usize>(array.from(index)));
}

export function startScaling(first: i32, last: i32, state: Equilibration): void {
  for (let i = first; i < last; i++) state.rowScale[i] = state.columnScale[i] = 1;
}

export function scanRows(first: i32, last: i32, state: Equilibration, columnMax: Reals): void {
  const A = state.A;
  const column = A.column;
  const value = A.value;
  const columnScale = state.columnScale;
  for (let i = first; i < last; i++) {
    const scale = lowLane(state.rowScale, i);
    let most = f64x2.splat(0);
    for (let k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) {
      const j = column[k];
      const size = f64x2.abs(lowLane(value, k));
      most = larger(most, f64x2.mul(size, lowLane(columnScale, j)));
      columnMax[j] = f64x2.extract_lane(larger(lowLane(columnMax, j), f64x2.mul(size, scale)), 0);
    }
    state.rowMax[i] = f64x2.extract_lane(most, 0);
  }
}

/** A block kernel that takes the place of `scanParts` if |A| is symmetric. */
export function scanSymmetricRows(first: i32, last: i32, state: Equilibration): void {
  const A = state.A;
  const column = A.column;
  const value = A.value;
  const columnScale = state.columnScale;
  for (let i = first; i < last; i++) {
    let most = f64x2.splat(0);
    for (let k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) {
      most = larger(most, f64x2.mul(f64x2.abs(lowLane(value, k)), lowLane(columnScale, column[k])));
    }
    state.rowMax[i] = f64x2.extract_lane(most, 0);
  }
}

/** The first row of a part. The parts have about as many entries each. */
function firstRowOf(A: Pattern, part: i32, parts: i32): i32 {
  if (part === parts) return A.size;
  const entries = i32((i64(A.rowStart[A.size]) * part) / parts);
  let low = 0;
  for (let high = A.size; low < high; ) {
    const middle = (low + high) >>> 1;
    if (A.rowStart[middle] < entries) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A block kernel over the parts, which finds the maxima. */
export function scanParts(first: i32, last: i32, state: Equilibration): void {
  const A = state.A;
  for (let part = first; part < last; part++) {
    const columnMax = state.columnMax.from(part * A.size);
    fill(changetype<Ints>(columnMax), 2 * A.size, 0);
    const end = firstRowOf(A, part + 1, state.parts);
    for (let row = firstRowOf(A, part, state.parts); row < end; row += ROWS_PER_CALL) {
      scanRows(row, min(row + ROWS_PER_CALL, end), state, columnMax);
    }
  }
}

/**
 * Divides each scale by the square root of its line's largest scaled entry, and leaves the maxima of whole columns in
 * the first part. A line is unbalanced if that entry was off by more than `balanced`. A block kernel.
 */
export function rebalance(first: i32, last: i32, state: Equilibration, balanced: f64): void {
  const one = f64x2.splat(1);
  let most = one;
  let least = one;
  let empty = i64x2.splat(0);
  for (let i = first; i < last; i++) {
    let ofColumn = lowLane(state.columnMax, i);
    for (let part = 1; part < state.parts; part++)
      ofColumn = larger(ofColumn, lowLane(state.columnMax, part * state.A.size + i));
    state.columnMax[i] = f64x2.extract_lane(ofColumn, 0);
    const scale = f64x2(state.rowScale[i], state.columnScale[i]);
    const found = f64x2.mul(f64x2(state.rowMax[i], state.columnMax[i]), scale);
    const isZero = f64x2.eq(found, f64x2.splat(0));
    const size = v128.bitselect(one, found, isZero);
    const next = f64x2.div(scale, f64x2.sqrt(size));
    state.rowScale[i] = f64x2.extract_lane(next, 0);
    state.columnScale[i] = f64x2.extract_lane(next, 1);
    most = larger(most, size);
    least = f64x2.pmin(least, size);
    empty = v128.or(empty, isZero);
  }
  const both = larger(most, f64x2.div(one, least));
  const worst = max(f64x2.extract_lane(both, 0), f64x2.extract_lane(both, 1));
  if (!(worst <= balanced)) state.unbalanced = 1;
  if (v128.any_true(empty)) state.anyEmpty = 1;
}

/** Writes the sizes of the scaled diagonal entries as f32. A block kernel. */
export function scaleDiagonal(first: i32, last: i32, state: Equilibration, diagonal: usize): void {
  for (let i = first; i < last; i++) {
    store<f32>(diagonal + (usize(i) << 2), f32(state.rowScale[i] * state.A.diagonal(i) * state.columnScale[i]));
  }
}

export function negate(first: i32, last: i32, scale: Reals): void {
  for (let i = first; i < last; i++) scale[i] = -scale[i];
}

/** The least of some f32, or Infinity if there are none. */
export function leastEntry(count: i32, entries: usize): f32 {
  let least: f32 = Infinity;
  for (let i = 0; i < count; i++) {
    const entry = load<f32>(entries + (usize(i) << 2));
    if (entry < least) least = entry;
  }
  return least;
}

/** ω from row `first` on, and where the f32 `diagonal` is below it, with the sign of the row's scale. */
export function fillShift(rows: i32, omega: f64, first: i32, diagonal: usize, rowScale: Reals, shift: Reals): void {
  for (let i = 0; i < rows; i++) {
    const shifted = i >= first || f64(load<f32>(diagonal + (usize(i) << 2))) < omega;
    shift[i] = copysign(shifted ? omega : 0, rowScale[i]);
  }
}
