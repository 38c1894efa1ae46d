import type { Iteration } from "@spal/core";
import type { Corrector } from "./corrector";

/** A cycle that takes less than this fraction off the residual has gained nothing. */
const LEAST_GAIN = 1e-9;
/** Cycles without a gain before giving up. Rounding and new shadow vectors can make a later one succeed. */
const PATIENCE = 3;

/** Restarts a Krylov method from the true residual until the run ends. */
export function iterateWithRestarts(iteration: Iteration, corrector: Corrector): void {
  let least = iteration.norm;
  let fruitless = 0;
  while (iteration.running) {
    const { steps, breakdown } = corrector(iteration.task());
    iteration.correct(steps);
    const { diverged } = iteration;
    if (diverged) iteration.returnToBest();
    fruitless = iteration.norm < (1 - LEAST_GAIN) * least ? 0 : fruitless + 1;
    least = Math.min(least, iteration.norm);
    if (fruitless < PATIENCE || iteration.converged) continue;
    if (breakdown !== undefined) iteration.stop("breakdown", breakdown);
    else if (diverged) iteration.stop("diverged", "Try a preconditioner, or GMRES, whose residual cannot grow.");
    else iteration.stop("stagnated", "Try a longer restart, a better preconditioner or a looser tolerance.");
  }
}
