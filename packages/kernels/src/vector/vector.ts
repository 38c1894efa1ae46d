import { checkArray } from "../check";
import { SpalError } from "../errors";
import { heap } from "../runtime/heap";
import { wasm } from "./module";

/** Entries in a block: the unit of work, and of summation. assembly/blocks.ts has the same number. */
export const BLOCK = 512;

/** Vectors are padded with zeros to a whole cache line, so that no kernel needs a remainder loop. */
export const padded = (length: number): number => 8 * Math.ceil(length / 8);

/** A vector in WebAssembly memory, made and owned by a VectorSpace. */
export class Vector {
  readonly length: number;
  private at: number;
  /** Of the process that holds this part of a divided vector. No two parts get the same random numbers. */
  private readonly rank: number;

  /** @internal */
  constructor(length: number, rank = 0) {
    this.length = length;
    this.rank = rank;
    this.at = heap.allocate(8 * padded(length), "A work vector");
    wasm.exports.clear(0, Math.ceil(length / BLOCK), length, 0, 0, this.at);
  }

  /** Where the entries are, for kernels of your own. */
  get address(): number {
    if (this.at === 0) throw new SpalError("This vector has been released.");
    return this.at;
  }

  /** The entries themselves, to read or write. Take a new view each time: any allocation may end the last one. */
  view(): Float64Array {
    return heap.f64(this.address, this.length);
  }

  /** Copies values in. */
  set(values: ArrayLike<number>): this {
    checkArray("values", values, this.length);
    this.view().set(values);
    return this;
  }

  /** Fills the vector with numbers in [−1, 1) that look random and depend only on the seed. */
  randomize(seed: number): this {
    const entries = this.view();
    for (let i = 0, state = seed + Math.imul(this.rank, 0x9e3779b9); i < entries.length; i++) {
      state = (Math.imul(state, 1664525) + 1013904223) | 0;
      entries[i] = state / 2 ** 31;
    }
    return this;
  }

  /** Copies the entries out. */
  toArray(): Float64Array {
    return new Float64Array(this.view());
  }

  /** @internal */
  clearPadding(): void {
    heap.f64(this.address, padded(this.length)).fill(0, this.length);
  }

  /** @internal */
  free(): void {
    heap.free(this.address);
    this.at = 0;
  }
}
