import { bytes } from "./layout";

/** The strips that one call of `negatedTileProduct` covers: two vectors are eight rows of f32, or four of f64. */
// @inline
export function stripsPerProduct<T>(): i32 {
  return sizeof<T>() === 4 ? 2 : 1;
}

/**
 * The micro-kernel: −A·Bᵀ over the first `depth` columns, for two vectors of rows of A and one strip of B.
 * `top` and `bottom` point at the two vectors in column 0 of their strips. Column c of the result goes to
 * `topResult` and `bottomResult`, plus c·`stride` bytes; the top is stored last, so the two may coincide.
 *
 * Eight sums, two vectors of A, one of B and a product fit the registers of x86-64 with none spilled.
 */
// @inline
export function negatedTileProduct<T>(
  depth: i32,
  top: usize,
  bottom: usize,
  strip: usize,
  topResult: usize,
  bottomResult: usize,
  stride: usize,
): void {
  let top0 = i32x4.splat(0);
  let top1 = top0;
  let top2 = top0;
  let top3 = top0;
  let bottom0 = top0;
  let bottom1 = top0;
  let bottom2 = top0;
  let bottom3 = top0;
  for (const end = strip + bytes<T>(4 * depth); strip !== end; strip += bytes<T>(4)) {
    const upper = v128.load(top);
    const lower = v128.load(bottom);
    let factor = v128.load_splat<T>(strip);
    top0 = v128.sub<T>(top0, v128.mul<T>(upper, factor));
    bottom0 = v128.sub<T>(bottom0, v128.mul<T>(lower, factor));
    factor = v128.load_splat<T>(strip, sizeof<T>());
    top1 = v128.sub<T>(top1, v128.mul<T>(upper, factor));
    bottom1 = v128.sub<T>(bottom1, v128.mul<T>(lower, factor));
    factor = v128.load_splat<T>(strip, 2 * sizeof<T>());
    top2 = v128.sub<T>(top2, v128.mul<T>(upper, factor));
    bottom2 = v128.sub<T>(bottom2, v128.mul<T>(lower, factor));
    factor = v128.load_splat<T>(strip, 3 * sizeof<T>());
    top3 = v128.sub<T>(top3, v128.mul<T>(upper, factor));
    bottom3 = v128.sub<T>(bottom3, v128.mul<T>(lower, factor));
    top += bytes<T>(4);
    bottom += bytes<T>(4);
  }
  v128.store(bottomResult, bottom0);
  v128.store(topResult, top0);
  v128.store(bottomResult + stride, bottom1);
  v128.store(topResult + stride, top1);
  v128.store(bottomResult + 2 * stride, bottom2);
  v128.store(topResult + 2 * stride, top2);
  v128.store(bottomResult + 3 * stride, bottom3);
  v128.store(topResult + 3 * stride, top3);
}
