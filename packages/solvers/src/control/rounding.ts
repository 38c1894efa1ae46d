import type { Iteration } from "@spal/core";

export const ROUNDING = "Rounding errors keep the residual above the tolerance; loosen it.";

/** Whether the residual is tiny and no larger than its own rounding error, so that no other method can improve it. */
export const atFullAccuracy = (iteration: Iteration): boolean =>
  iteration.relativeNorm <= 1e-13 && iteration.atRoundingLevel();
