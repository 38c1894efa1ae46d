import { type Operation, type Operator, type Vector, VectorSpace } from "@spal/kernels";
import {
  Arena,
  type BlockedMatrix,
  type HeapMatrix,
  heapOperator,
  heapResidual,
  type PlacedBlock,
  placeBlocks,
} from "@spal/kernels/wasm";
import type { SaddleSystem } from "./system";

/**
 * @internal How K is kept. The products have the same bits in every form.
 * - "packed": repacked for speed, which repays itself over many products.
 * - "rows": compressed rows, which a factorization reads too.
 * - "blocks": the four blocks with a repeated G kept once, which the preconditioners read too.
 */
export type Storage = "packed" | "rows" | "blocks";

/** A system in WebAssembly memory: its vector space, and K as an operator there. */
export class LoadedSystem {
  readonly system: SaddleSystem;
  readonly space: VectorSpace;
  readonly emptyRows: readonly number[];
  /** @internal The `onProgress` of every factorization of this system. */
  onFactorProgress: ((fraction: number) => void) | undefined;
  private readonly owner: LoadedSystem | undefined;
  /** Holds `rows`. */
  private readonly arena = new Arena();
  private rows: HeapMatrix | undefined;
  private storage: Storage | undefined;
  private operator: Operator | undefined;
  private blocked: BlockedMatrix | undefined;
  private mirror: LoadedSystem | undefined;
  private ownsMirror = false;

  /** With an `owner` of the same system, it borrows that one's K, and only the vector space is its own. */
  constructor(system: SaddleSystem, threads?: number, owner?: LoadedSystem) {
    this.system = system;
    this.owner = owner;
    this.onFactorProgress = owner?.onFactorProgress;
    this.emptyRows = owner?.emptyRows ?? system.emptyRows();
    this.space = new VectorSpace(system.size, { threads, peers: system.distribution?.peers });
  }

  /** @internal Each method calls this when it loads a matrix. Another form frees the one before, so let go of that. */
  store(storage: Storage): void {
    if (storage === this.storage) return;
    const { space, system } = this;
    this.useProducts(undefined);
    if (storage === "blocks") this.operator = this.blocked = system.toBlocks(space.threads);
    else if (storage === "rows") this.operator = heapOperator(space, this.heapMatrix);
    else
      this.operator =
        system.distribution?.operator(space) ?? space.operator(system.matrixFree ? system.K : system.grid);
    this.storage = storage;
  }

  /** Products with K, from the packed form unless the method has chosen another. */
  get K(): Operator {
    if (this.owner !== undefined) return this.owner.K;
    if (this.operator === undefined) this.store("packed");
    return this.operator as Operator;
  }

  /** @internal K in blocks, if that is how it is stored. */
  get blocks(): BlockedMatrix | undefined {
    return this.owner?.blocks ?? this.blocked;
  }

  /** @internal y = |K|x. */
  applyMagnitudes(x: Vector, y: Vector): void {
    const { blocks, space, system } = this;
    const packed = this.storage === "packed" ? this.operator?.magnitudes : undefined;
    if (blocks !== undefined) blocks.applyMagnitudes(x, y);
    else if (system.distribution?.applyMagnitudes) system.distribution.applyMagnitudes(x, y);
    else if (packed !== undefined) packed.apply(x, y);
    else if (this.storage === "rows") heapOperator(space, this.heapMatrix, { absolute: true }).apply(x, y);
    else multiplyMagnitudes(placeBlocks(system.grid), system.distribution?.withGhosts(x.view()) ?? x.view(), y.view());
  }

  /** @internal r = Kz − b as if in twice the precision, and terms = |K||z| + |b|, from `heapMatrix`. */
  exactResidual(z: Vector, b: Vector, r: Vector, terms: Vector): Operation {
    return heapResidual(this.heapMatrix, z, b, r, terms);
  }

  /** @internal Kᵀ, stored in rows. It is made on request, and lasts as long as this. */
  get transposed(): LoadedSystem {
    if (this.mirror === undefined) {
      const mirror = new LoadedSystem(this.system.transposed(), this.space.threads);
      [this.mirror, mirror.mirror, this.ownsMirror] = [mirror, this, true];
    }
    if (this.ownsMirror) this.mirror.store("rows");
    return this.mirror;
  }

  /** K in compressed rows, for factorizations. It is a second copy unless that is how K is stored. */
  get heapMatrix(): HeapMatrix {
    this.rows ??= this.owner?.heapMatrix ?? this.system.toHeap(this.arena);
    return this.rows;
  }

  /**
   * Makes the caller's own operator the `K` from now on, or without one returns to the default. It releases
   * `heapMatrix`, which is made again on request. Nothing may still hold that, or the `K` from before.
   */
  useProducts(K: Operator | undefined): void {
    this.arena.dispose();
    this.blocked?.dispose();
    this.rows = this.blocked = this.storage = undefined;
    this.operator = K;
  }

  dispose(): void {
    if (this.ownsMirror) this.mirror?.dispose();
    this.useProducts(undefined);
    this.space.dispose();
  }
}

function multiplyMagnitudes(K: readonly PlacedBlock[], x: Float64Array, y: Float64Array): void {
  y.fill(0);
  for (const { top, left, rows, rowStart, column, value } of K) {
    for (let i = 0; i < rows; i++) {
      let sum = y[top + i];
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) sum += Math.abs(value[k]) * x[left + column[k]];
      y[top + i] = sum;
    }
  }
}
