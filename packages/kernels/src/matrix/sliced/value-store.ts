// Room for the values of trains. A step takes 16 bytes for each of the four pairs of rows of a slice, and each pair
// has a long stream of its own, because the processor reads further ahead on four streams than on one.
import { type Arena, heap } from "../../runtime/heap";

export const STEP_BYTES = 16;

const LONGEST_STREAM = 2 ** 18;
/** The share of what has been stored that is set aside for more, and so the most that is wasted. */
const RESERVE = 1 / 8;
/** Room for fewer trains than this is not set aside, since too much of it would be left over. */
const LEAST_TRAINS = 8;
const CACHE_LINE = 64;

/** The values of pair k start at `address + k·apart`. */
export interface Streams {
  readonly address: number;
  readonly apart: number;
}

export class ValueStore {
  private readonly arena: Arena;
  /** The stencils of constants so far, by a hash of their values. */
  private readonly stencils = new Map<number, { values: readonly number[]; address: number }>();
  private next = 0;
  private apart = 0;
  /** Bytes of one stream. */
  private left = 0;
  private taken = 0;

  constructor(arena: Arena) {
    this.arena = arena;
  }

  /** Takes `bytes` of each stream. */
  take(bytes: number): Streams {
    if (bytes > this.left) {
      const reserve = Math.min(RESERVE * this.taken, LONGEST_STREAM);
      // An odd number of lines keeps long streams in different sets of the cache.
      this.apart = reserve < LEAST_TRAINS * bytes ? bytes : CACHE_LINE * (Math.ceil(reserve / CACHE_LINE) | 1);
      this.left = this.apart;
      this.next = this.arena.allocate(4 * this.apart, "The matrix");
    }
    this.left -= bytes;
    this.taken += bytes;
    this.next += bytes;
    return { address: this.next - bytes, apart: this.apart };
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
