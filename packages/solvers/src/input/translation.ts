import type { SaddleSystem } from "@spal/core";

/** A caller's system in the form that the methods work on: multipliers last, and the signs of [G B; −Bᵀ C]. */
export interface Translation<Matrices, RightHandSide, Solution> {
  readonly system: SaddleSystem;
  /**
   * Checks a right-hand side and brings it into that form, in `room` if that is given. Only rows change sign, so the
   * unknowns keep theirs.
   */
  read(input: RightHandSide, room?: Float64Array): { b: Float64Array; initialGuess?: Float64Array };
  /** The solution in the caller's terms, and in arrays of its own. */
  write(z: Float64Array): Solution;
  nameRow(row: number): string;
  /** The layout of new matrices of the same size. */
  update(changes: Partial<Matrices>): Translation<Matrices, RightHandSide, Solution>;
}
