import type { Vector, VectorSpace } from "@spal/kernels";
import { largestEntry } from "@spal/kernels/wasm";

/** The power of two that brings the largest entry near 1. Scaling by it is exact, and keeps squares in range. */
export function unitScale(space: VectorSpace, values: Vector): number {
  const largest = space.maxOverPeers(largestEntry(values));
  return largest === 0 ? 1 : 2 ** Math.min(-Math.floor(Math.log2(largest)), 1023);
}
