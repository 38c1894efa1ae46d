import type { InnerReport, InnerTask, Splitting } from "@spal/core";
import { op, portable } from "@spal/kernels";

/** How an outer step divided its work and its error. No field depends on the scale of K or b. */
export interface StepBalance {
  /** Inner steps for each halving of the inner residual that was asked for. */
  readonly innerWork: number;
  /** ‖Nd‖ / ‖r‖. The new residual is s + Nd, and this is the part that no inner accuracy removes. */
  readonly outerError: number;
  /** The cosine between d and Md: near 1 where M stretches d, and near 0 where it turns it. */
  readonly alignment: number;
}

/** The least and most halvings that a δ counts for, which keep the work finite for δ near 1 and for δ = 0. */
const FEWEST_HALVINGS = 0.1;
const MOST_HALVINGS = 50;

/** To be called after Ψ and before the correction, while r is still the residual that d belongs to. */
export function measureStep(splitting: Splitting, task: InnerTask, { steps, residual: s }: InnerReport): StepBalance {
  const { space } = splitting;
  const { r, rNorm, d, delta } = task;
  // Md = r − s, or nearly r if Ψ has not given s.
  const withS = s === undefined ? [] : [op.dot(s, d), op.dot(s, r), op.dot(s, s)];
  const [rd, dd, sd = 0, sr = 0, ss = 0] = space.run(op.dot(r, d), op.dot(d, d), withS);
  return {
    innerWork: Math.max(steps, 1) / Math.min(Math.max(-portable.log(delta) / Math.LN2, FEWEST_HALVINGS), MOST_HALVINGS),
    outerError: splitting.normOfN(d) / rNorm || 0,
    alignment: (rd - sd) / Math.sqrt(rNorm ** 2 - 2 * sr + ss) / space.norm(d, dd) || 0,
  };
}
