// The triangular solves, on independent blocks of rows, each a pair of i32 (first row, end).

import { rowTimesLanes } from "@spal/kernels/assembly/matrix/float32/apply";
import { get, put } from "@spal/kernels/assembly/matrix/float32/rows";

/** y = L⁻¹b. They may be the same vector. */
export function forward(first: i32, last: i32, blocks: usize, lower: usize, b: usize, y: usize): void {
  for (let block = first; block < last; block++) {
    for (let i = get<i32>(blocks, 2 * block), end = get<i32>(blocks, 2 * block + 1); i < end; i++) {
      put<v128>(y, i, f32x4.sub(get<v128>(b, i), rowTimesLanes(lower, i, y)));
    }
  }
}

/** y ← U⁻¹y, and sum += y unless its address is 0. */
export function backward(
  first: i32,
  last: i32,
  blocks: usize,
  upper: usize,
  pivots: usize,
  y: usize,
  sum: usize,
): void {
  for (let block = first; block < last; block++) {
    for (let i = get<i32>(blocks, 2 * block + 1) - 1, start = get<i32>(blocks, 2 * block); i >= start; i--) {
      const rest = f32x4.sub(get<v128>(y, i), rowTimesLanes(upper, i, y));
      const solved = f32x4.mul(rest, f32x4.splat(get<f32>(pivots, i)));
      put<v128>(y, i, solved);
      if (sum !== 0) put<v128>(sum, i, f32x4.add(get<v128>(sum, i), solved));
    }
  }
}
