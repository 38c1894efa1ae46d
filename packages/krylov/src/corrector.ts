import type { CorrectionTask } from "@spal/core";
import type { Operator, VectorSpace } from "@spal/kernels";

/** What a Krylov method works with. The preconditioner approximates A⁻¹. */
export interface KrylovSetting {
  readonly space: VectorSpace;
  readonly A: Operator;
  readonly preconditioner?: Operator;
}

export interface Correction {
  readonly steps: number;
  /** Why the recurrence could not go on, as advice to the user. */
  readonly breakdown?: string;
}

/**
 * A Krylov method between two restarts. It solves Ad = r from d = 0 and passes ‖r − Ad‖ to `task.step` after each
 * step. It returns when that says so, when its cycle is full, or when it breaks down.
 */
export type Corrector = (task: CorrectionTask) => Correction;
