import type { SaddleSystem } from "@spal/core";
import type { CsrMatrix } from "@spal/kernels";

export interface Vectors {
  readonly b: Float64Array;
  readonly initialGuess?: Float64Array;
}

/** A caller's system in the form that the methods work on: multipliers last, and the signs of [G B; −Bᵀ C]. */
export interface Translation<Changes = unknown, RightHandSide = unknown, Solution = unknown> {
  readonly system: SaddleSystem;
  /** For every result. */
  readonly warnings: readonly string[];
  /**
   * Checks a right-hand side and brings it into that form, in `room` if that is given. Only rows change sign, so the
   * unknowns keep theirs. For a solve with the transpose of `system`, it is the other way round.
   */
  read(input: RightHandSide, transposed: boolean, room?: Float64Array): Vectors;
  /** The solution in the caller's terms, and in arrays of its own. It may overwrite z. */
  write(z: Float64Array, transposed: boolean): Solution;
  nameRow(row: number): string;
  /** The translation of new matrices. If it needs memory for them, it calls `makeRoom` once they have been checked. */
  update(changes: Changes, makeRoom: () => void): Translation<Changes, RightHandSide, Solution>;
  /** The translation of the caller's Kᵀ, with the same multipliers. */
  transpose(): Translation<Changes, RightHandSide, Solution>;
  /** The caller's K with its own signs and order, unless it is matrix-free. */
  original(): Original | undefined;
}

export interface Original {
  readonly K: CsrMatrix;
  /** The indices of the two kinds of unknown, ascending. */
  readonly primal: Int32Array;
  readonly multipliers: Int32Array;
  /** Where the caller starts to count constraints: after G for blocks, and otherwise at row 0. */
  readonly firstConstraint: number;
  /** What to tell a caller whose K is not symmetric. */
  readonly adviceOnSymmetry: string;
}
