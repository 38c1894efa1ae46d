import { Arena, type HeapMatrix, heap } from "@spal/kernels/wasm";
import { type Balance, balance } from "../scaling/balance";
import type { Leaves } from "./leaves";
import { PURPOSE } from "./module";
import { Split, type SplitOptions } from "./split";

/** The leaves of one matrix, eliminated: their part of the factor, and for a while the complement that they leave. */
export class Elimination {
  readonly split: Split;
  /** The f64 vector of the kept unknowns during a solve. */
  readonly y: number;
  readonly S: HeapMatrix;
  /** Small pivots among the leaves make large entries in S, beside which its other pivots would count as zero. */
  readonly balance: Balance;
  /** The memory that it holds for good, and with the complement. */
  readonly bytes: number;
  readonly peakBytes: number;
  private readonly A: HeapMatrix;
  private readonly options: SplitOptions;
  private readonly lasting = new Arena();
  private readonly passing = new Arena();

  constructor(A: HeapMatrix, leaves: Leaves, options: SplitOptions, threads: number) {
    const before = heap.bytesInUse;
    this.A = A;
    this.options = options;
    try {
      this.split = new Split(A, leaves, options, threads, this.lasting);
      this.y = this.lasting.allocate(8 * leaves.kept, PURPOSE);
      this.bytes = heap.bytesInUse - before;
      this.S = this.split.complement(this.passing);
      this.peakBytes = heap.bytesInUse - before;
      // S is factored with the caller's promise of symmetry or without, so it needs no signs of its own.
      this.balance = balance(this.S, { threads, symmetric: options.symmetric ?? false });
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Whether this was made from the same matrix and the very same arrays. */
  isFor(A: HeapMatrix, { rowScale, columnScale, shift, symmetric }: SplitOptions): boolean {
    const own = this.options;
    if (A !== this.A || rowScale !== own.rowScale || columnScale !== own.columnScale) return false;
    return !symmetric === !own.symmetric && shift === own.shift;
  }

  dropComplement(): void {
    this.passing.dispose();
  }

  dispose(): void {
    this.passing.dispose();
    this.lasting.dispose();
  }
}
