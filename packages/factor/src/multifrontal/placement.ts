// Decides which fronts keep their part of the factor in the heap, and which in further memories.
import { addressSpace } from "@spal/kernels/wasm";

/** A smaller factor always stays in the heap: a heap with no room for it has none for a solve either. */
const LEAST_SPREAD_BYTES = 2 ** 26;
/** A factor of this size is worth giving back to the system when it is disposed of. */
export const LARGE_BYTES = 2 ** 28;
/** What a further memory holds, a little short of what 32 bits can address. */
export const FURTHER_MEMORY_BYTES = 2 ** 32 - 2 ** 17;

/**
 * The least size of L from which a front goes to a further memory, in the order in which they are tried. A solve
 * pays about a microsecond to visit a front there, which is little beside reading 64 KiB.
 */
const FROM_LARGE_FRONTS_TO_ALL = [2 ** 16, 2 ** 12, 0];

/**
 * The placements to try, until one leaves room in the heap. Infinity keeps the whole factor there. `discards` says
 * whether the back end can give pages of the heap back to the system, which WebAssembly itself cannot.
 */
export function placementsFor(factorBytes: number, discards: boolean, memorySize?: number): number[] {
  if (memorySize === undefined && factorBytes < LEAST_SPREAD_BYTES) return [Infinity];
  const mayStay = discards || factorBytes < LARGE_BYTES || addressSpace().limit < Infinity;
  return mayStay ? [Infinity, ...FROM_LARGE_FRONTS_TO_ALL] : FROM_LARGE_FRONTS_TO_ALL;
}
