import type { SaddleBlocks } from "@spal/core";
import type { Matrix } from "@spal/kernels";

/** The blocks of a saddle-point matrix. */
export interface BlockMatrix extends SaddleBlocks {
  /** "skew", the default, means [G B; −Bᵀ C]. "symmetric" means [G B; Bᵀ C]. B is n×m in both. */
  form?: "skew" | "symmetric";
}

export interface BlockRightHandSide {
  f: ArrayLike<number>;
  /** Zero if left out. */
  g?: ArrayLike<number>;
  /** Zero where left out. An earlier result will do. */
  initialGuess?: { x?: ArrayLike<number>; y?: ArrayLike<number> };
}

export interface BlockSystem extends BlockMatrix, BlockRightHandSide {}

/** Which unknowns are multipliers: the last so many, the last of every so many, or a list of 0-based indices. */
export type Multipliers = { last: number } | { every: number } | ArrayLike<number>;

/** A square matrix with its unknowns in any order and its rows of any sign. */
export interface AssembledMatrix {
  K: Matrix;
  /** Found from K if left out. A poor choice may cost time, but cannot make the answer wrong. */
  multipliers?: Multipliers;
}

export interface AssembledRightHandSide {
  b: ArrayLike<number>;
  initialGuess?: ArrayLike<number>;
}

export interface AssembledSystem extends AssembledMatrix, AssembledRightHandSide {}
