import type { Arena } from "@spal/kernels/wasm";

/** Two cache lines, which processors fetch together: arrays that different threads write never share them. */
const ALIGNMENT = 128;

export const aligned = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

/** At least what an array takes from the heap, with the allocator's own slack. */
export const taken = (bytes: number): number => aligned(bytes) + ALIGNMENT;

/** Named arrays whose sizes are known before any is taken. */
export class ArraySizes<Name extends string> {
  readonly sizes: Record<Name, number>;
  readonly bytes: number = 0;

  constructor(sizes: Record<Name, number>) {
    this.sizes = sizes;
    for (const name in sizes) this.bytes += taken(sizes[name]);
  }

  /**
   * The address of each array. They are taken one by one, to fill the gaps that earlier work has left in the heap:
   * touching a page for the first time costs more than computing what goes on it.
   */
  allocate(arena: Arena): Record<Name, number> {
    const addresses = { ...this.sizes };
    for (const name in addresses) addresses[name] = arena.allocate(aligned(addresses[name]), "The factorization");
    return addresses;
  }
}
