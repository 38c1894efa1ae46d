import type { CsrMatrix, Multipliers, SolveResult, Split } from "@spal/solvers";

/** One rank's part of a square matrix. The ranks hold consecutive ranges of its rows, in their own order. */
export interface DistributedMatrix {
  /** This rank's rows, of which there may be none, with all the columns. */
  K: CsrMatrix;
  /** As in one process, in global indices; a list may leave out those of other ranks. Default: they are found. */
  multipliers?: Multipliers;
  /** True lets the solver work in the memory of K, which is then of no further use. It saves a copy of the columns, and of the values if no row moves. */
  overwrite?: boolean;
}

/** The entries for this rank's rows. */
export interface DistributedRightHandSide {
  b: ArrayLike<number>;
  initialGuess?: ArrayLike<number>;
}

export interface DistributedSystem extends DistributedMatrix, DistributedRightHandSide {}

/** What one rank works on, once the rows are partitioned. */
export interface Part {
  readonly rows: number;
  readonly entries: number;
  /** The unknowns of other ranks that it receives for each product. */
  readonly ghosts: number;
}

/** All but `z`, `part` and `seconds` is the same on every rank. */
export interface DistributedResult extends Omit<SolveResult, "x" | "y"> {
  /** The unknowns of the rows that this rank gave. */
  readonly z: Float64Array;
  /** The numbers of primal unknowns and of multipliers in the whole system. */
  readonly n: number;
  readonly m: number;
  /** The property of the matrix by which its multipliers were found. */
  readonly evidence: Split["evidence"];
  readonly part: Part;
}

/** A method set up for one matrix. All ranks call `solve` together. */
export interface DistributedSolver {
  solve(rightHandSide: DistributedRightHandSide): DistributedResult;
  /** Releases the memory. Results stay valid. A second call does nothing. */
  dispose(): void;
}
