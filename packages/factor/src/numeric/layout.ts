import type { Arena } from "@spal/kernels/wasm";

/** Two cache lines, which processors fetch together: arrays that different threads write never share them. */
const ALIGNMENT = 128;

export const aligned = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

/** Named arrays in one block of the heap, whose size is known before it is taken. */
export class Layout<Name extends string> {
  readonly offsets = {} as Record<Name, number>;
  /** What the block takes from the heap, with the allocator's own rounding. */
  readonly bytes: number;

  constructor(sizes: Record<Name, number>) {
    let end = 0;
    for (const name in sizes) {
      this.offsets[name] = end;
      end += aligned(sizes[name]);
    }
    this.bytes = end + ALIGNMENT;
  }

  /** The address of each array. */
  allocate(arena: Arena): Record<Name, number> {
    const start = arena.allocate(this.bytes - ALIGNMENT / 2, "The factorization");
    const addresses = { ...this.offsets };
    for (const name in addresses) addresses[name] += start;
    return addresses;
  }
}
