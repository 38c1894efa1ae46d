// The shadow memory of a build with SPAL_WASM_CHECKS=1. It has a byte for every 16 of the heap, which says how many of
// those belong to a live allocation. The kernels of such a build look there before each load and store.
import { heap, PAGE } from "./heap";

/** Where kernels find the shadow's address. In a memory that has none, that is 0 and nothing is checked. */
const POINTER = PAGE - 16;

export function startShadow(): void {
  if (heap.observer !== undefined) return;
  const shadow = heap.allocate(heap.capacity / 16);
  const mark = (address: number, length: number, live: boolean): void => {
    // An empty array has readable bytes behind it too.
    const bytes = Math.max(length, 1);
    const granules = heap.u8(shadow + address / 16, Math.ceil(bytes / 16)).fill(live ? 16 : 0);
    if (live && bytes % 16 > 0) granules[granules.length - 1] = bytes % 16;
  };
  // Its pages may have been used before.
  mark(0, shadow + heap.capacity / 16, false);
  mark(POINTER, 4, true);
  for (const [address, bytes] of heap.allocations) mark(address, bytes, true);
  heap.observer = mark;
  heap.i32(POINTER, 1)[0] = shadow;
}
