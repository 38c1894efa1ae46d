import type { Vector } from "@spal/kernels";
import type { Splitting } from "./splitting";

/** A request for a correction d ≈ A⁻¹r, which the iteration will subtract from its iterate. */
export interface CorrectionTask {
  /** The right-hand side, to be read only. */
  readonly r: Vector;
  /** ‖r‖ in the 2-norm. */
  readonly rNorm: number;
  /** Zero on entry. Leave the correction here. */
  readonly d: Vector;
  /** Which outer step or restart cycle this is, from 1. */
  readonly outerStep: number;
  /** The steps that the whole run may still take. */
  readonly stepsLeft: number;
  /**
   * Reports one step, and returns false when the solver has to return at once: the run has converged, diverged,
   * reached a limit or been stopped, or an automatic ω is due to change.
   *
   * @param outerNorm ‖r − Kd‖ for this step's d, if the solver knows it. The run can then end at this very step.
   * @param pending True if `d` does not hold this step's correction yet, as within a GMRES cycle.
   */
  step(outerNorm?: number, pending?: boolean): boolean;
}

/** One call of Ψ: find d with ‖r − Md‖ ≤ δ‖r‖. */
export interface InnerTask extends CorrectionTask {
  readonly delta: number;
  /** ‖s‖ / ‖r‖ in the norm that δ refers to. Pass the 2-norm of s if it is known. */
  accuracy(s: Vector, twoNorm?: number): number;
}

export interface InnerReport {
  /** The steps taken, whether or not they were reported one by one. A direct solve is one step. */
  readonly steps: number;
  /** The ‖r − Md‖ / ‖r‖ reached. Left out, it is measured. Above δ, the call counts as a miss. */
  readonly accuracy?: number;
  /** The vector r − Md, if the solver has it. It saves the outer step a product. */
  readonly residual?: Vector;
  /** Ends the run as a breakdown, with this sentence on the cause and on what to try. */
  readonly breakdown?: string;
}

/** Ψ for one splitting. It may keep state from one call to the next. */
export interface BoundInnerSolver {
  solve(task: InnerTask): InnerReport;
  /** True if it builds nothing from ω and only applies `splitting.M`, so that an automatic ω may change between calls. */
  readonly followsOmega?: boolean;
  /** Called before each right-hand side, to forget what should not carry over. */
  reset?(): void;
  /** Moves to a matrix with new values, in a new vector space. Without it, the solver is disposed of and bound anew. */
  update?(splitting: Splitting): void;
  /** Frees what `bind` took. Vectors of the splitting's space are freed without it. */
  dispose?(): void;
}

/** The inner solver Ψ ≈ M⁻¹ of inexact SPAL. */
export interface InnerSolver {
  readonly name: string;
  /**
   * Where an automatic ω should start, relative to the size of the Schur complement. A solver that is about as fast
   * for any ω, as one with a strong preconditioner is, asks for a small one.
   */
  readonly relativeOmega?: number;
  /** Called once for each matrix. Allocate vectors and build preconditioners here. */
  bind(splitting: Splitting): BoundInnerSolver;
}
