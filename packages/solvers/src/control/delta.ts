// The new residual is s + Nd. Making s much smaller than Nd is wasted, and leaving it much larger costs outer steps,
// each of which restarts the inner solver. So δ follows the outer error ‖Nd‖ / ‖r‖ of the step before, with the
// safeguards that Eisenstat and Walker (1996) give the forcing terms of Newton's method.
import type { Iteration } from "@spal/core";
import type { StepBalance } from "./step-balance";

/** The δ of the published runs, and the loosest that is chosen. */
export const PUBLISHED_DELTA = 0.5;
const TIGHTEST = 1e-6;

/** The δ of one run. */
export class AdaptiveDelta {
  private readonly iteration: Iteration;
  private wanted: number;

  /** `relativeOmega` is ω over the size of the Schur complement, and so a first guess at the outer error. */
  constructor(iteration: Iteration, relativeOmega = 1) {
    this.iteration = iteration;
    this.wanted = Math.sqrt(relativeOmega);
  }

  /** The δ for the next step. It never asks for much more than the tolerance needs. */
  get value(): number {
    const { target, norm } = this.iteration;
    return Math.min(Math.max(this.wanted, target / norm / 2, TIGHTEST), PUBLISHED_DELTA);
  }

  /** `accuracy` is what Ψ reached when it was asked for `delta`. */
  review({ outerError }: StepBalance, delta: number, accuracy: number): void {
    // A loose solve leaves the multipliers unresolved and hides the outer error, so δ falls no faster than to δ².
    this.wanted = Math.max(outerError, delta ** 2, accuracy > delta ? accuracy : 0);
  }
}
