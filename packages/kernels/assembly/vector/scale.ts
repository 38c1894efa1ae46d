import { offsetOf } from "../blocks";

/** out = αx. */
export function scale(
  first: i32,
  last: i32,
  size: i32,
  _sums: usize,
  _stride: usize,
  out: usize,
  alpha: f64,
  x: usize,
): void {
  const a = f64x2.splat(alpha);
  for (let i = offsetOf(first, size), end = offsetOf(last, size); i < end; i += 32) {
    v128.store(out + i, f64x2.mul(a, v128.load(x + i)));
    v128.store(out + i, f64x2.mul(a, v128.load(x + i, 16)), 16);
  }
}
