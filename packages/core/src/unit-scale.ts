import type { VectorSpace } from "@spal/kernels";

/** The power of two that brings the largest entry near 1. Scaling by it is exact, and keeps squares in range. */
export function unitScale(space: VectorSpace, values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  largest = space.maxOverPeers(largest);
  return largest === 0 ? 1 : 2 ** Math.min(-Math.floor(Math.log2(largest)), 1023);
}
