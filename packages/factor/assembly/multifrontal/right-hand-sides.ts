import { Factor, inversePowerOfTwo, magnitudeBits } from "./factor";
import { numberAt } from "./tree";

/**
 * The vectors of one solve. Each right-hand side has a lane of memory, in the factor's precision, which holds:
 * its scale, as f64; the solution so far, in the new order; the fronts' updates; and two arrays for each thread.
 */
@unmanaged
export class RightHandSides {
  factor: Factor;
  count: i32;
  /** Whether the solve is with Fᵀ. */
  transposed: bool;
  /** f64[count][size], in the old order. They may be the same. */
  b: usize;
  x: usize;
  lanes: usize;
  laneBytes: usize;
  /** Places within a lane. */
  updates: usize;
  firstThread: usize;
  threadBytes: usize;

  /** Fᵀ = Uᵀ·Lᵀ, so the two triangles trade places. A symmetric factor is its own transpose. */
  // @inline
  get upperFirst(): bool {
    return this.transposed && !this.factor.symmetric;
  }

  /** f64[size]: what b is multiplied by on the way in, and x on the way out. */
  // @inline
  get scaleOfB(): usize {
    return this.transposed ? this.factor.columnScale : this.factor.rowScale;
  }

  // @inline
  get scaleOfX(): usize {
    return this.transposed ? this.factor.rowScale : this.factor.columnScale;
  }

  // @inline
  lane(k: i32): usize {
    return this.lanes + <usize>k * this.laneBytes;
  }

  /** From the first right-hand side in `b` or `x` to another. */
  // @inline
  offset(k: i32): usize {
    return 8 * <usize>k * <usize>this.factor.tree.size;
  }
}

/** The place of the solution within a lane. */
export const SOLUTION: usize = 64;

/** The right-hand sides that share one reading of the factor. More would push each other out of the cache. */
// @inline
export function mostLanes(): i32 {
  return 16;
}

export function setLanes(
  rhs: RightHandSides,
  factor: Factor,
  lanes: usize,
  laneBytes: usize,
  updates: usize,
  firstThread: usize,
  threadBytes: usize,
): void {
  rhs.factor = factor;
  rhs.lanes = lanes;
  rhs.laneBytes = laneBytes;
  rhs.updates = updates;
  rhs.firstThread = firstThread;
  rhs.threadBytes = threadBytes;
}

export function largestProductBits(scale: usize, values: usize, first: i32, last: i32): i64 {
  let largest: i64 = 0;
  for (let k = first; k < last; k++) {
    largest = max(largest, magnitudeBits(numberAt<f64>(scale, k) * numberAt<f64>(values, k)));
  }
  return largest;
}

/** Gives each lane the power of two that brings the scaled b near 1, so that no magnitude of b is out of range. */
export function scaleLanes(rhs: RightHandSides): void {
  const size = rhs.factor.tree.size;
  for (let k = 0; k < rhs.count; k++) {
    const b = rhs.b + rhs.offset(k);
    let largest: i64 = 0;
    for (let first = 0; first < size; first += 1024) {
      largest = max(largest, largestProductBits(rhs.scaleOfB, b, first, min(first + 1024, size)));
    }
    store<f64>(rhs.lane(k), inversePowerOfTwo(reinterpret<f64>(largest)));
  }
}
