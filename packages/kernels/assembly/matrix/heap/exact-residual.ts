import { addLanes, BLOCK } from "../../blocks";

/** The leading 26 bits of each lane. The product of two such halves is exact, and none can overflow. */
// @inline
function upperHalf(pair: v128): v128 {
  return v128.and(pair, i64x2.splat(-(1 << 27)));
}

/** a·b − product, where product is a·b rounded (Dekker, 1971). */
// @inline
function productError(a: v128, b: v128, product: v128): v128 {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = f64x2.sub(a, aHigh);
  const bLow = f64x2.sub(b, bHigh);
  const first = f64x2.add(f64x2.sub(f64x2.mul(aHigh, bHigh), product), f64x2.mul(aHigh, bLow));
  return f64x2.add(f64x2.add(first, f64x2.mul(aLow, bHigh)), f64x2.mul(aLow, bLow));
}

/** a + b − sum, where sum is a + b rounded (Knuth). */
// @inline
function sumError(a: v128, b: v128, sum: v128): v128 {
  const taken = f64x2.sub(sum, a);
  return f64x2.add(f64x2.sub(a, f64x2.sub(sum, taken)), f64x2.sub(b, taken));
}

/**
 * r = Az − b as if computed in twice the precision, and terms = |A||z| + |b|, for A in compressed sparse rows.
 * Each lane is Dot2 of Ogita, Rump and Oishi (2005) on every second entry of a row.
 */
export function csrExactResidual(
  first: i32,
  last: i32,
  size: i32,
  _sums: usize,
  _stride: usize,
  rowStart: usize,
  column: usize,
  value: usize,
  z: usize,
  b: usize,
  r: usize,
  terms: usize,
): void {
  for (let i = (first * BLOCK) as usize, end = min(last * BLOCK, size) as usize; i < end; i++) {
    let sum = f64x2.neg(v128.load64_zero(b + (i << 3)));
    let error = f64x2.splat(0);
    let magnitude = f64x2.abs(sum);
    for (let k = load<usize>(rowStart + (i << 2)), stop = load<usize>(rowStart + (i << 2), 4); k < stop; k += 2) {
      let entries = v128.load64_zero(value + (k << 3));
      let unknowns = v128.load64_zero(z + (load<usize>(column + (k << 2)) << 3));
      if (k + 1 < stop) {
        entries = v128.load(value + (k << 3));
        unknowns = v128.load64_lane(z + (load<usize>(column + (k << 2), 4) << 3), unknowns, 1);
      }
      const product = f64x2.mul(entries, unknowns);
      const next = f64x2.add(sum, product);
      error = f64x2.add(error, f64x2.add(sumError(sum, product, next), productError(entries, unknowns, product)));
      magnitude = f64x2.add(magnitude, f64x2.abs(product));
      sum = next;
    }
    const swapped = i64x2.shuffle(sum, sum, 1, 0);
    const total = f64x2.add(sum, swapped);
    const correction = f64x2.extract_lane(sumError(sum, swapped, total), 0) + addLanes(error);
    store<f64>(r + (i << 3), f64x2.extract_lane(total, 0) + correction);
    store<f64>(terms + (i << 3), addLanes(magnitude));
  }
}
