import { offsetOf } from "../blocks";

/** out = 0. */
export function clear(first: i32, last: i32, size: i32, _sums: usize, _stride: usize, out: usize): void {
  const zero = f64x2.splat(0);
  for (let i = offsetOf(first, size), end = offsetOf(last, size); i < end; i += 32) {
    v128.store(out + i, zero);
    v128.store(out + i, zero, 16);
  }
}
