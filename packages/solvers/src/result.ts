import type { Report } from "@spal/core";

/** What the method used, whether the caller or the method chose it. A field that does not apply is left out. */
export interface Choices {
  /**
   * It belongs to `Q`: under "equilibrated" it has no units, and means the same to another method only together with
   * `Q: "equilibrated"`. Where ω was adapted, it is that of the last outer step.
   */
  readonly omega?: number;
  /** The ω that an adaptive one started from. */
  readonly initialOmega?: number;
  /** How often an adaptive ω was cut because the iteration diverged, broke down or stalled. */
  readonly omegaCuts?: number;
  /** The δ of the last outer step, where δ was adapted. */
  readonly delta?: number;
  /** "equilibrated" is the diagonal Q that is the identity for the equilibrated matrix. */
  readonly Q?: "identity" | "given" | "equilibrated";
  /** The name of the inner solver. */
  readonly inner?: string;
  /** The name of the inner solver's preconditioner. */
  readonly preconditioner?: string;
  /** Why the default solve did not factor, when it did not. */
  readonly note?: string;
  readonly precision?: "single" | "double";
  readonly ordering?: string;
  /** Whether the factorization used the symmetry of the matrix. */
  readonly symmetric?: boolean;
  readonly factorBytes?: number;
  /** The floating-point operations of one factorization. */
  readonly factorOperations?: number;
  /** What did them: "wasm" or "blas". */
  readonly backend?: string;
  /** The library behind a back end other than "wasm", for people. */
  readonly backendLibrary?: string;
  /** Numeric factorizations since the previous result: 0 when a factor was reused, above 1 after escalating. */
  readonly factorizations?: number;
  /** Whether FGMRES accelerated the outer iteration. */
  readonly accelerated?: boolean;
}

export interface SolveResult extends Report {
  /** The primal unknowns. */
  readonly x: Float64Array;
  /** The multipliers. */
  readonly y: Float64Array;
  readonly choices: Choices;
  /** Calls of the inner solver that came back short of δ, apart from one that the end of the run cut off. */
  readonly innerMisses: number;
}

/** The result for a system given as one matrix. */
export interface AssembledResult extends SolveResult {
  /** All the unknowns, in the caller's order. */
  readonly z: Float64Array;
}
