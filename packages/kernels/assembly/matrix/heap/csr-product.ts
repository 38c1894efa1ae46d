import { BLOCK } from "../../blocks";

/** Σ value[k]·x[column[k]] over `length` entries, added in order. With `absolute`, the values are |value[k]|. */
// @inline
export function rowTimesVector(absolute: bool, length: i32, column: usize, value: usize, x: usize): f64 {
  let sum: f64 = 0;
  for (let k: usize = 0, end = (length as usize) << 2; k < end; k += 4) {
    const entry = load<f64>(value + (k << 1));
    sum += (absolute ? abs(entry) : entry) * load<f64>(x + (load<usize>(column + k) << 3));
  }
  return sum;
}

/** y = Ax for A in compressed sparse rows. */
export function csrProduct(
  first: i32,
  last: i32,
  size: i32,
  _sums: usize,
  _stride: usize,
  rowStart: usize,
  column: usize,
  value: usize,
  x: usize,
  y: usize,
): void {
  for (let i = (first * BLOCK) as usize, end = min(last * BLOCK, size) as usize; i < end; i++) {
    const start = load<usize>(rowStart + (i << 2));
    const length = (load<usize>(rowStart + (i << 2), 4) - start) as i32;
    store<f64>(y + (i << 3), rowTimesVector(false, length, column + (start << 2), value + (start << 3), x));
  }
}

/** y = |A|x, with the absolute values of A's entries. */
export function csrMagnitudes(
  first: i32,
  last: i32,
  size: i32,
  _sums: usize,
  _stride: usize,
  rowStart: usize,
  column: usize,
  value: usize,
  x: usize,
  y: usize,
): void {
  for (let i = (first * BLOCK) as usize, end = min(last * BLOCK, size) as usize; i < end; i++) {
    let sum: f64 = 0;
    for (let k = load<usize>(rowStart + (i << 2)), stop = load<usize>(rowStart + (i << 2), 4); k < stop; k++) {
      sum += abs(load<f64>(value + (k << 3))) * load<f64>(x + (load<usize>(column + (k << 2)) << 3));
    }
    store<f64>(y + (i << 3), sum);
  }
}
