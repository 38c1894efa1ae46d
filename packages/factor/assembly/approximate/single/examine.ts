// Facts about a matrix in compressed rows of doubles.
import { get, put } from "./rows";

/** The position of the first entry of the row whose column is at least `least`. */
export function seek(rowStart: usize, column: usize, row: i32, least: i32): i32 {
  let low = get<i32>(rowStart, row);
  for (let high = get<i32>(rowStart, row + 1); low < high; ) {
    const middle = (low + high) >>> 1;
    if (get<i32>(column, middle) < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function findDiagonal(first: i32, last: i32, rowStart: usize, column: usize, value: usize, out: usize): void {
  for (let i = first; i < last; i++) {
    const k = seek(rowStart, column, i, i);
    put<f64>(out, i, k < get<i32>(rowStart, i + 1) && get<i32>(column, k) === i ? get<f64>(value, k) : 0);
  }
}

/** out[i] = Σⱼ (aₙ₊ᵢ,ⱼ·scale[j])² over the first n columns. */
export function schurDiagonal(
  first: i32,
  last: i32,
  rowStart: usize,
  column: usize,
  value: usize,
  n: i32,
  scale: usize,
  out: usize,
): void {
  for (let i = first; i < last; i++) {
    let sum: f64 = 0;
    for (let k = get<i32>(rowStart, n + i), end = seek(rowStart, column, n + i, n); k < end; k++) {
      const scaled = get<f64>(value, k) * get<f64>(scale, get<i32>(column, k));
      sum += scaled * scaled;
    }
    put<f64>(out, i, sum);
  }
}

/** Entries that agree to this fraction are the same in single precision. */
const SAME: f64 = 1e-7;

/**
 * Whether, within the first n columns, each row i = node·stride for the given nodes has its nonzeros only in columns
 * node′·stride below `bound`, and row i + offset is the same row moved `offset` columns to the right.
 */
export function rowsRepeat(
  first: i32,
  last: i32,
  rowStart: usize,
  column: usize,
  value: usize,
  n: i32,
  stride: i32,
  bound: i32,
  offset: i32,
): bool {
  for (let node = first; node < last; node++) {
    const i = node * stride;
    const end = seek(rowStart, column, i, n);
    const copyEnd = seek(rowStart, column, i + offset, n);
    let copy = get<i32>(rowStart, i + offset);
    for (let k = get<i32>(rowStart, i); k < end; k++) {
      const entry = get<f64>(value, k);
      if (entry === 0) continue;
      const j = get<i32>(column, k);
      while (copy < copyEnd && get<f64>(value, copy) === 0) copy++;
      if (copy === copyEnd || j >= bound || get<i32>(column, copy) !== j + offset) return false;
      if ((stride > 1 && j % stride !== 0) || abs(get<f64>(value, copy++) - entry) > SAME * abs(entry)) return false;
    }
    for (; copy < copyEnd; copy++) if (get<f64>(value, copy) !== 0) return false;
  }
  return true;
}
