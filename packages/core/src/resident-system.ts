import { type Operator, VectorSpace } from "@spal/kernels";
import { Arena, type HeapMatrix, heapOperator } from "@spal/kernels/wasm";
import type { SaddleSystem } from "./system";

/** A system in WebAssembly memory: its vector space, and K as an operator there. */
export class ResidentSystem {
  readonly system: SaddleSystem;
  readonly space: VectorSpace;
  readonly emptyRows: readonly number[];
  private readonly owner: ResidentSystem | undefined;
  /** Holds `rows`. */
  private readonly arena = new Arena();
  private rows: HeapMatrix | undefined;
  private operator: Operator | undefined;

  /** With an `owner` of the same system, it borrows that one's K, and only the vector space is its own. */
  constructor(system: SaddleSystem, threads?: number, owner?: ResidentSystem) {
    this.system = system;
    this.owner = owner;
    this.emptyRows = owner?.emptyRows ?? system.emptyRows();
    this.space = new VectorSpace(system.size, { threads, peers: system.distribution?.peers });
  }

  /** K in compressed rows, for factorizations. */
  get heapMatrix(): HeapMatrix {
    this.rows ??= this.owner?.heapMatrix ?? this.system.toHeap(this.arena);
    return this.rows;
  }

  /**
   * Products with K. They use `heapMatrix` if that has been made by now, since a method that factors needs few
   * of them, and otherwise a form that is repacked for speed. The bits are the same.
   */
  get K(): Operator {
    if (this.owner !== undefined) return this.owner.K;
    const { distribution, matrixFree, grid } = this.system;
    this.operator ??= distribution?.operator(this.space);
    this.operator ??= this.rows
      ? heapOperator(this.space, this.rows)
      : this.space.operator(matrixFree ? this.system.K : grid);
    return this.operator;
  }

  /**
   * Makes a method's own operator the `K` from now on, or without one returns to the default. It releases
   * `heapMatrix`, which is made again on request. Nothing may still hold that, or the `K` from before.
   */
  useProducts(K: Operator | undefined): void {
    this.arena.dispose();
    this.rows = undefined;
    this.operator = K;
  }

  dispose(): void {
    this.arena.dispose();
    this.space.dispose();
  }
}
