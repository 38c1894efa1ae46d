import { addLanes, addProduct, offsetOf } from "../blocks";

/** Sums: sᵀq, qᵀq. Then d += αs, and q is overwritten with s − αq. */
export function gradientStep(
  first: i32,
  last: i32,
  size: i32,
  sums: usize,
  stride: usize,
  alpha: f64,
  s: usize,
  q: usize,
  d: usize,
): void {
  const a = f64x2.splat(alpha);
  for (let block = first; block < last; block++) {
    let sq0 = f64x2.splat(0);
    let sq1 = sq0;
    let qq0 = sq0;
    let qq1 = sq0;
    for (let i = offsetOf(block, size), end = offsetOf(block + 1, size); i < end; i += 32) {
      const s0 = v128.load(s + i);
      const s1 = v128.load(s + i, 16);
      const q0 = v128.load(q + i);
      const q1 = v128.load(q + i, 16);
      sq0 = addProduct(sq0, s0, q0);
      sq1 = addProduct(sq1, s1, q1);
      qq0 = addProduct(qq0, q0, q0);
      qq1 = addProduct(qq1, q1, q1);
      v128.store(d + i, addProduct(v128.load(d + i), a, s0));
      v128.store(d + i, addProduct(v128.load(d + i, 16), a, s1), 16);
      v128.store(q + i, f64x2.sub(s0, f64x2.mul(a, q0)));
      v128.store(q + i, f64x2.sub(s1, f64x2.mul(a, q1)), 16);
    }
    store<f64>(sums + (block as usize) * stride, addLanes(f64x2.add(sq0, sq1)));
    store<f64>(sums + (block as usize) * stride, addLanes(f64x2.add(qq0, qq1)), 8);
  }
}
