// SPALBB (Huang, Dai, Orban and Saunders, 2024, Algorithm 3). Its outer loop is inexact-spal.ts. This is its inner
// loop, which is Ψ: steps of Barzilai and Borwein (1988) for Mz = ℓₖ, where ℓₖ = (f, ωQyₖ + g).
//   rⱼ = Mzⱼ − ℓₖ,   αⱼ = sⱼᵀdⱼ / ‖dⱼ‖²,   zⱼ₊₁ = zⱼ − αⱼrⱼ.
// The paper's sⱼ = zⱼ − zⱼ₋₁ and dⱼ = Msⱼ are rⱼ₋₁ and Mrⱼ₋₁ times one number, which cancels in αⱼ, so neither is kept.
// Here d is the sum of the steps, zₖ − zⱼ, which the outer loop subtracts.
import type { InnerReport, InnerTask } from "@spal/core";
import type { GradientSteps, Products } from "../inner/gradient-steps";
import type { Stabilizer } from "../inner/stabilizer";

/** BB2 is the paper's rule. BB1 is αⱼ = ‖sⱼ‖² / sⱼᵀdⱼ. The minimal gradient method is BB2 with rⱼ in place of rⱼ₋₁. */
export const STEP_RULES = ["bb2", "bb1", "minimal-gradient"] as const;
export type StepRule = (typeof STEP_RULES)[number];

/** Sees the products of each step, and ends the inner loop by returning true. */
export type CurvatureWatch = (products: Products) => boolean;

export interface BarzilaiBorweinSteps {
  readonly gradient: GradientSteps;
  readonly rule: StepRule;
  readonly maxSteps: number;
  readonly watch: CurvatureWatch | undefined;
  /** The next αⱼ, which carries over from one outer step to the next. NaN before the first. */
  alpha: number;
}

const NO_STEP = "The product of M with the residual is zero or not finite; check the operators, or try another omega.";

function stepLength(rule: StepRule, { rr, rMr, MrMr }: Products): number {
  // Where rᵀMr vanishes, one quotient is 0 and the other ∞, and neither ever leaves. Their geometric mean is finite.
  if (Math.abs(rMr) <= Number.EPSILON * Math.sqrt(rr) * Math.sqrt(MrMr)) return Math.sqrt(rr / MrMr);
  return rule === "bb1" ? rr / rMr : rMr / MrMr;
}

export function takeBarzilaiBorweinSteps(
  bb: BarzilaiBorweinSteps,
  task: InnerTask,
  stabilize: Stabilizer,
): InnerReport {
  const { gradient, rule, maxSteps, watch } = bb;
  let { r, rNorm } = task;
  for (let j = 1; ; j++) {
    const length = gradient.direction(r, rNorm);
    if (rule === "minimal-gradient" || !Number.isFinite(bb.alpha)) bb.alpha = stepLength(rule, gradient.products());
    if (!Number.isFinite(bb.alpha)) return { steps: j, breakdown: NO_STEP };
    const step = gradient.step(stabilize(bb.alpha, length), task.d); // zⱼ₊₁ = zⱼ − αⱼrⱼ,  rⱼ₊₁ = rⱼ − αⱼMrⱼ
    bb.alpha = stepLength(rule, step); // αⱼ₊₁ = rⱼᵀMrⱼ / ‖Mrⱼ‖²
    ({ r, rNorm } = step);
    const accuracy = task.accuracy(r, rNorm); // until ‖rⱼ₊₁‖ ≤ δ‖rₖ‖
    const done = !task.step(step.outerNorm) || !(accuracy > task.delta) || j >= maxSteps;
    if (watch?.(step) || done) return { steps: j, accuracy, residual: r };
  }
}
