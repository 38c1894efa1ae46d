// Room for the values of trains. A step takes 16 bytes for each of the four pairs of rows of a slice, and each pair
// has a stream of its own.
import { type Arena, heap } from "../../runtime/heap";
import { type Reserve, StreamStore, type Streams } from "./streams";

export const STEP_BYTES = 16;

const FOR_TRAINS: Reserve = { share: 1 / 8, mostBytes: 2 ** 18, leastPieces: 8 };

export class ValueStore {
  private readonly arena: Arena;
  private readonly streams: StreamStore;
  /** The stencils of constants so far, by a hash of their values. */
  private readonly stencils = new Map<number, { values: readonly number[]; address: number }>();

  constructor(arena: Arena) {
    this.arena = arena;
    this.streams = new StreamStore(arena, 4, FOR_TRAINS);
  }

  /** Takes `bytes` of each stream. */
  take(bytes: number): Streams {
    return this.streams.take(bytes);
  }

  /** The address of one stream that has each value twice. It serves every pair of every train with these constants. */
  constants(values: readonly number[]): number {
    const hash = values.reduce((sum, value, k) => sum + value * Math.sqrt(k + 2), 0);
    const known = this.stencils.get(hash);
    if (known?.values.length === values.length && values.every((value, k) => value === known.values[k])) {
      return known.address;
    }
    const address = this.arena.allocate(STEP_BYTES * values.length, "The matrix");
    const stream = heap.f64(address, 2 * values.length);
    for (let k = 0; k < stream.length; k++) stream[k] = values[k >> 1];
    this.stencils.set(hash, { values, address });
    return address;
  }
}
