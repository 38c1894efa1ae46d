import { check, InputError } from "@spal/kernels";
import { touchInBackground } from "@spal/kernels/wasm";
import type { HeapVector } from "../../multifrontal/factorization";
import { checkOnHeap, readThreads, type SaddleOptions } from "../input";
import { Workspace } from "../module";
import { type Part, reservePart } from "./part";
import { findRepetition, ONCE, type Repetition } from "./repetition";
import { readSource, type SparseInput, sizeOfInput } from "./source";

/**
 * A saddle-point matrix in WebAssembly memory, where a G that repeats is kept once. It is quick to make, serves
 * products, and can stand for the matrix in any number of approximations, which outlive it.
 */
export interface StoredMatrix {
  readonly size: number;
  /** The memory that it holds. */
  readonly bytes: number;
  /** y = Kx, for distinct x and y, with the bits of the plain product. */
  apply(x: HeapVector, y: HeapVector): void;
  /** y = |K|x, with the absolute values of the entries. */
  applyMagnitudes(x: HeapVector, y: HeapVector): void;
  /** Releases the memory. A second call does nothing. */
  dispose(): void;
}

/** The bytes from which a worker is up before the copying ends. */
const LARGE = 2 ** 24;

export class Parts implements StoredMatrix {
  readonly size: number;
  /** The number of primal unknowns. */
  readonly n: number;
  readonly repetition: Repetition;
  private readonly stored: readonly Part[];
  private readonly owner: Workspace;
  private disposed = false;

  constructor(input: SparseInput, n: number, threads: number) {
    const source = readSource(input, n);
    const G = n > 0 ? source.blockAt(0, 0) : undefined;
    this.size = source.size;
    this.n = n;
    this.repetition = G === undefined ? ONCE : findRepetition(G, n);
    this.owner = new Workspace(threads);
    const ranges = [
      { start: 0, length: n },
      { start: n, length: source.size - n },
    ].filter(({ length }) => length > 0);
    try {
      const reserved = ranges.flatMap(({ start: top, length: height }) =>
        ranges.map(({ start: left, length: width }) => {
          const repetition = top < n && left < n && this.repetition.exact ? this.repetition : ONCE;
          return reservePart(this.owner, source, { top, left, height, width }, repetition);
        }),
      );
      // This thread alone can read the caller's arrays. The others meanwhile make ready as much again.
      if (this.bytes >= LARGE) touchInBackground(threads, 0, this.bytes);
      for (const { fill } of reserved) fill();
      this.stored = reserved.map(({ part }) => part);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** G, B, the lower left block and C, less those without rows or columns. */
  get parts(): readonly Part[] {
    if (this.disposed) throw new InputError("A", "The stored matrix has been disposed.");
    return this.stored;
  }

  get bytes(): number {
    return this.owner.bytes;
  }

  apply(x: HeapVector, y: HeapVector): void {
    this.multiply("multiplyPart", x, y);
  }

  applyMagnitudes(x: HeapVector, y: HeapVector): void {
    this.multiply("multiplyMagnitudes", x, y);
  }

  dispose(): void {
    this.disposed = true;
    this.owner.dispose();
  }

  private multiply(kernel: "multiplyPart" | "multiplyMagnitudes", x: HeapVector, y: HeapVector): void {
    checkOnHeap({ x, y }, this.size);
    if (x.address === y.address) throw new InputError("y", "y must be another vector than x.");
    for (const { address, rows, entries } of this.parts) {
      this.owner.run(kernel, rows, entries + 2 * rows, address, x.address, y.address);
    }
  }
}

/** Puts a matrix in WebAssembly memory. Blocks are not joined if they are divided where the multipliers begin. */
export function storeMatrix(K: SparseInput, options: Omit<SaddleOptions, "shift"> = {}): StoredMatrix {
  const size = sizeOfInput(K);
  check.keys("options", options, ["multipliers", "threads"]);
  const multipliers = check.integer("multipliers", options.multipliers ?? 0, 0, size);
  return new Parts(K, size - multipliers, readThreads(options));
}
