import type { Matrix, MatrixInput } from "@spal/kernels";

/** Whatever may stand for a matrix: a CsrMatrix, an operator, or anything that `CsrMatrix.from` takes. */
export type MatrixLike = Matrix | MatrixInput;

/** The blocks of a saddle-point matrix. A matrix-free B needs `applyTranspose`. */
export interface BlockMatrix<Block extends MatrixLike = Matrix> {
  /** n×n. */
  G: Block;
  /** n×m. */
  B: Block;
  /** m×m, zero if left out. */
  C?: Block;
  /** "skew", the default, means [G B; −Bᵀ C]. "symmetric" means [G B; Bᵀ C]. B is n×m in both. */
  form?: "skew" | "symmetric";
  /** True if G and C are symmetric, and may each be given by one triangle. `form` must then be given too. */
  symmetric?: boolean;
}

export interface BlockRightHandSide {
  f: ArrayLike<number>;
  /** Zero if left out. */
  g?: ArrayLike<number>;
  /** Zero where left out. An earlier result will do. */
  initialGuess?: { x?: ArrayLike<number>; y?: ArrayLike<number> };
  /** True to solve with the transpose of the whole matrix. */
  transpose?: boolean;
}

export interface BlockSystem<Block extends MatrixLike = Matrix> extends BlockMatrix<Block>, BlockRightHandSide {}

/** Which unknowns are multipliers: the last so many, the last of every so many, or a list of 0-based indices. */
export type Multipliers = { last: number } | { every: number } | ArrayLike<number>;

/** A square matrix with its unknowns in any order and its rows of any sign. */
export interface AssembledMatrix<Whole extends MatrixLike = Matrix> {
  K: Whole;
  /** Found from K if left out. A poor choice may cost time, but cannot make the answer wrong. */
  multipliers?: Multipliers;
  /** True if K is symmetric, and may be given by one triangle. */
  symmetric?: boolean;
}

export type Matrices = BlockMatrix<MatrixLike> | AssembledMatrix<MatrixLike>;

export interface AssembledRightHandSide {
  b: ArrayLike<number>;
  initialGuess?: ArrayLike<number>;
  /** True to solve Kᵀz = b. */
  transpose?: boolean;
}

export interface AssembledSystem<Whole extends MatrixLike = Matrix>
  extends AssembledMatrix<Whole>,
    AssembledRightHandSide {}

/** A function that takes blocks or one matrix, and whose result depends on which. */
export interface ByLayout<Blocks, Assembled, Options, FromBlocks, FromAssembled> {
  (system: Blocks, options?: Options): FromBlocks;
  (system: Assembled, options?: Options): FromAssembled;
  (system: Blocks | Assembled, options?: Options): FromBlocks | FromAssembled;
  // No call reaches this one. Of four signatures TypeScript reports on the last alone, so a mistyped option is named.
  (system: Blocks | Assembled, options?: Options): FromAssembled;
}
