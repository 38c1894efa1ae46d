import { Tree } from "./tree";

/** One act of pivoting in a front: rows `chosen` and `partner` are rotated, then `chosen` and `pivot` are swapped. */
@unmanaged
export class Exchange {
  pivot: i32;
  chosen: i32;
  /** Equal to `chosen` if there is no rotation. */
  partner: i32;
  cosine: f64;
  sine: f64;
}

export function exchangeBytes(): i32 {
  return offsetof<Exchange>();
}

/** The factors of `scale`·F, where F = diag(rowScale)·A·diag(columnScale) + diag(shift). */
@unmanaged
export class Factor {
  tree: Tree;
  single: bool;
  symmetric: bool;
  /**
   * L and Uᵀ of the fronts in the heap, one after another, by strips. L has a unit diagonal, and both hold the inverses of the pivots in its
   * place. A symmetric factor is L·D·Lᵀ, and its `upper` is its `lower`.
   */
  lower: usize;
  upper: usize;
  /** i32[]: from place 1 on, the numbers under which the further memories are attached. */
  memories: usize;
  /** Exchange[size]. */
  exchanges: usize;
  /** f64[size], in the old order. */
  rowScale: usize;
  columnScale: usize;
  /** The power of two that brings F's largest entry near 1. */
  scale: f64;

  // @inline
  exchange(index: i32): Exchange {
    return changetype<Exchange>(this.exchanges + <usize>index * offsetof<Exchange>());
  }
}

export function setFactor(
  factor: Factor,
  tree: Tree,
  single: bool,
  symmetric: bool,
  lower: usize,
  upper: usize,
  memories: usize,
  exchanges: usize,
  rowScale: usize,
  columnScale: usize,
): void {
  factor.tree = tree;
  factor.single = single;
  factor.symmetric = symmetric;
  factor.lower = lower;
  factor.upper = upper;
  factor.memories = memories;
  factor.exchanges = exchanges;
  factor.rowScale = rowScale;
  factor.columnScale = columnScale;
}

/** The bits of |value|. As integers they are ordered like the magnitudes, with NaN above infinity. */
// @inline
export function magnitudeBits(value: f64): i64 {
  return reinterpret<i64>(abs(value));
}

/** A normal power of two whose product with `magnitude` is near 1. */
export function inversePowerOfTwo(magnitude: f64): f64 {
  if (magnitude === 0) return 1;
  const exponent = min(max(magnitudeBits(magnitude) >> 52, 1), 2045);
  return reinterpret<f64>((2046 - exponent) << 52);
}
