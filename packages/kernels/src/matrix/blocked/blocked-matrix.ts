import { check } from "../../check";
import { InputError } from "../../errors";
import { heap } from "../../runtime/heap";
import { touchInBackground } from "../../runtime/pool";
import { Workspace } from "../../runtime/workspace";
import { type Components, findComponents, SCALAR } from "../components/components";
import type { CsrMatrix } from "../csr-matrix";
import { wasm } from "../module";
import type { Partition } from "../partition";
import { reserveBlock, type StoredBlock } from "./block";
import type { GhostUnknowns } from "./ghost-unknowns";
import { partitionedSource } from "./partitioned";
import { readSource, type Source, type SparseInput } from "./source";

/** An f64 array in WebAssembly memory, such as a `Vector`. */
interface HeapVector {
  readonly address: number;
}

export function checkOnHeap(vectors: Record<string, HeapVector>, size: number): void {
  for (const [name, vector] of Object.entries(vectors)) {
    if (!(vector?.address > 0 && vector.address + 8 * size <= heap.size))
      check.refuse(name, "a vector on the heap", vector);
  }
}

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

/** The four blocks of a saddle-point matrix, each in compressed rows of doubles. */
export class BlockedMatrix implements StoredMatrix {
  readonly size: number;
  /** The number of primal unknowns. */
  readonly n: number;
  /** Those of G. */
  readonly components: Components;
  readonly ghosts: GhostUnknowns | undefined;
  private readonly stored: readonly StoredBlock[];
  private readonly owner: Workspace;
  private disposed = false;

  /** With a partition, the input is one CsrMatrix, which is rearranged on its way. */
  constructor(input: SparseInput, n: number, threads: number, ghosts?: GhostUnknowns, partition?: Partition) {
    this.n = n;
    this.ghosts = ghosts;
    this.owner = new Workspace(threads);
    const wholeG = this.owner.fork();
    try {
      const source = partition
        ? partitionedSource(this.owner, wholeG, input as CsrMatrix, partition)
        : readSource(input, n);
      const G = n > 0 ? source.blockAt(0, 0) : undefined;
      this.size = source.size;
      this.components = ghosts?.components ?? (G === undefined ? SCALAR : findComponents(G, n));
      const copies = this.components.blocks === "identical" ? this.components : SCALAR;
      this.stored = this.store(source, copies);
      if (copies.count === 1) this.owner.own(wholeG);
      else wholeG.dispose();
    } catch (error) {
      wholeG.dispose();
      this.dispose();
      throw error;
    }
  }

  /** G, B, the lower left block and C, less those without rows or columns. */
  get blocks(): readonly StoredBlock[] {
    if (this.disposed) throw new InputError("A", "The stored matrix has been disposed.");
    return this.stored;
  }

  get bytes(): number {
    return this.owner.bytes;
  }

  apply(x: HeapVector, y: HeapVector): void {
    this.multiply("multiplyBlock", x, y);
  }

  applyMagnitudes(x: HeapVector, y: HeapVector): void {
    this.multiply("multiplyMagnitudes", x, y);
  }

  dispose(): void {
    this.disposed = true;
    this.owner.dispose();
  }

  private store(source: Source, copiesOfG: Components): StoredBlock[] {
    const { n, size, owner } = this;
    const ranges = [
      { start: 0, length: n },
      { start: n, length: size - n },
    ].filter(({ length }) => length > 0);
    const reserved = ranges.flatMap(({ start: top, length: height }) =>
      ranges.map(({ start: left, length: width }) =>
        reserveBlock(owner, source, { top, left, height, width }, top < n && left < n ? copiesOfG : SCALAR),
      ),
    );
    // This thread alone can read the caller's arrays. The others meanwhile make ready as much again.
    if (this.bytes >= LARGE) touchInBackground(owner.threads, 0, this.bytes);
    for (const { fill } of reserved) fill();
    return reserved.map(({ stored }) => stored);
  }

  private multiply(kernel: "multiplyBlock" | "multiplyMagnitudes", x: HeapVector, y: HeapVector): void {
    checkOnHeap({ x, y }, this.size);
    if (x.address === y.address) throw new InputError("y", "y must be another vector than x.");
    for (const { address, rows, entries } of this.blocks) {
      this.owner.run(wasm.kernels[kernel], rows, entries + 2 * rows, address, x.address, y.address);
    }
  }
}
