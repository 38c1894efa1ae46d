import type { BoundInnerSolver, InnerReport, InnerTask, Splitting } from "@spal/core";

/** All that steers one of the loops in methods/: ω, δ, and when to stop. */
export interface Control {
  readonly psi: Pick<BoundInnerSolver, "solve">;
  continues(): boolean;
  /** Begins a step: the residual r, the δ to reach, and room for d. */
  task(): InnerTask;
  /** Ends a step. It may change ω or δ, go back to an earlier iterate, or end the run. */
  review(step: InnerReport): void;
}

export interface SplitControl extends Control {
  /** K = M − N for the ω of this step. */
  readonly splitting: Splitting;
}
