// A product is faster the longer the runs of memory that it reads in order, and faster on a few such streams side by
// side than on one, because the processor then reads further ahead. So room is set aside in long stretches.
import { type Arena, heap } from "../../runtime/heap";

const CACHE_LINE = 64;

/** The share of stream k starts at `address + k·apart`. */
export interface Streams {
  readonly address: number;
  readonly apart: number;
}

/** How much room is set aside for later pieces. */
export interface Reserve {
  /** The share of what has been stored, and so the most that is wasted at the end. */
  readonly share: number;
  readonly mostBytes: number;
  /** Room for fewer pieces than this is not set aside, since too much of it would be left over. */
  readonly leastPieces: number;
}

/** For pieces that hold a whole block's rows. */
const FOR_BLOCKS: Reserve = { share: 1 / 4, mostBytes: 2 ** 21, leastPieces: 2 };

export class StreamStore {
  private readonly arena: Arena;
  private readonly count: number;
  private readonly reserve: Reserve;
  private next = 0;
  private apart = 0;
  /** Bytes of one stream. */
  private left = 0;
  private taken = 0;

  constructor(arena: Arena, count = 1, reserve: Reserve = FOR_BLOCKS) {
    this.arena = arena;
    this.count = count;
    this.reserve = reserve;
  }

  /** Takes `bytes` of each stream. */
  take(bytes: number): Streams {
    if (bytes > this.left) {
      const { share, mostBytes, leastPieces } = this.reserve;
      const room = Math.min(share * this.taken, mostBytes);
      // An odd number of lines keeps long streams in different sets of the cache.
      this.apart = room < leastPieces * bytes ? bytes : CACHE_LINE * (Math.ceil(room / CACHE_LINE) | 1);
      this.left = this.apart;
      this.next = this.arena.allocate(this.count * this.apart, "The matrix");
    }
    this.left -= bytes;
    this.taken += bytes;
    this.next += bytes;
    return { address: this.next - bytes, apart: this.apart };
  }

  /** Appends an array to the first stream, in whole cache lines, and returns its address. */
  append(array: Int32Array | Float64Array): number {
    const { address } = this.take(CACHE_LINE * Math.ceil(array.byteLength / CACHE_LINE));
    if (array instanceof Int32Array) heap.i32(address, array.length).set(array);
    else heap.f64(address, array.length).set(array);
    return address;
  }
}
