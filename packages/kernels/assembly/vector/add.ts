import { addProduct, offsetOf } from "../blocks";

/** out = x + αy. */
export function add(
  first: i32,
  last: i32,
  size: i32,
  _sums: usize,
  _stride: usize,
  out: usize,
  x: usize,
  alpha: f64,
  y: usize,
): void {
  const a = f64x2.splat(alpha);
  for (let i = offsetOf(first, size), end = offsetOf(last, size); i < end; i += 32) {
    v128.store(out + i, addProduct(v128.load(x + i), a, v128.load(y + i)));
    v128.store(out + i, addProduct(v128.load(x + i, 16), a, v128.load(y + i, 16)), 16);
  }
}

/** out = x + αy + βz. */
export function addTwo(
  first: i32,
  last: i32,
  size: i32,
  _sums: usize,
  _stride: usize,
  out: usize,
  x: usize,
  alpha: f64,
  y: usize,
  beta: f64,
  z: usize,
): void {
  const a = f64x2.splat(alpha);
  const b = f64x2.splat(beta);
  for (let i = offsetOf(first, size), end = offsetOf(last, size); i < end; i += 32) {
    const low = addProduct(v128.load(x + i), a, v128.load(y + i));
    const high = addProduct(v128.load(x + i, 16), a, v128.load(y + i, 16));
    v128.store(out + i, addProduct(low, b, v128.load(z + i)));
    v128.store(out + i, addProduct(high, b, v128.load(z + i, 16)), 16);
  }
}
