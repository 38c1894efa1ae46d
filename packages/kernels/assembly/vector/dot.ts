import { addLanes, addProduct, offsetOf } from "../blocks";

/** xᵀy over the bytes from `start` to `end`. */
export function dotRange(start: usize, end: usize, x: usize, y: usize): f64 {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let i = start; i < end; i += 64) {
    a = addProduct(a, v128.load(x + i), v128.load(y + i));
    b = addProduct(b, v128.load(x + i, 16), v128.load(y + i, 16));
    c = addProduct(c, v128.load(x + i, 32), v128.load(y + i, 32));
    d = addProduct(d, v128.load(x + i, 48), v128.load(y + i, 48));
  }
  return addLanes(f64x2.add(f64x2.add(a, b), f64x2.add(c, d)));
}

/** Sums: xᵀy. */
export function dot(first: i32, last: i32, size: i32, sums: usize, stride: usize, x: usize, y: usize): void {
  for (let block = first; block < last; block++) {
    store<f64>(sums + (block as usize) * stride, dotRange(offsetOf(block, size), offsetOf(block + 1, size), x, y));
  }
}
