// Gradient steps for Md = r (Barzilai and Borwein, 1988). With the residual s = r − Md and q = Ms, a step is
//   d ← d + αs,  s ← s − αq.
// BB2 takes α = sᵀq / qᵀq and BB1 α = sᵀs / sᵀq, both from the step before; the minimal gradient method takes
// BB2's quotient from the step itself.
import type { BoundInnerSolver, InnerReport, InnerTask } from "@spal/core";
import { check } from "@spal/kernels";
import { type Products, plainSteps, preconditionedSteps } from "./gradient-steps";
import {
  type InnerSetting,
  ITERATIVE_OPTIONS,
  type IterativeInnerOptions,
  type IterativeInnerSolver,
  iterativeInnerSolver,
} from "./iterative";
import { checkStabilization, createStabilizer, type Stabilization } from "./stabilizer";

const STEP_RULES = ["bb2", "bb1", "minimal-gradient"] as const;
export type StepRule = (typeof STEP_RULES)[number];

export interface BarzilaiBorweinOptions extends IterativeInnerOptions {
  /** Default "bb2", which converges on unsymmetric systems where "bb1" can diverge. */
  stepRule?: StepRule;
  /**
   * Bounds the length of a step. "auto", the default, shortens only those that overshoot the solution by far.
   * A number c bounds every step of a call by c times the shortest of its first three.
   */
  stabilization?: Stabilization;
}

export const BARZILAI_BORWEIN_OPTIONS: readonly string[] = ["stepRule", "stabilization", ...ITERATIVE_OPTIONS];

const NO_STEP = "The product of M with the residual is zero or not finite; check the operators, or try another omega.";

function stepLength(rule: StepRule, { ss, sq, qq }: Products): number {
  // Where sᵀq vanishes, one quotient is 0 and the other ∞, and neither ever leaves. Their geometric mean is finite.
  if (Math.abs(sq) <= Number.EPSILON * Math.sqrt(ss) * Math.sqrt(qq)) return Math.sqrt(ss / qq);
  return rule === "bb1" ? ss / sq : sq / qq;
}

/** Sees the products of each step, and ends the call by returning true. */
export type CurvatureWatch = (products: Products) => boolean;

export function bindGradientSteps(
  setting: InnerSetting,
  rule: StepRule,
  stabilization: Stabilization,
  watch?: CurvatureWatch,
): BoundInnerSolver {
  const { splitting, P, definite, maxSteps } = setting;
  const gradient = P === undefined ? plainSteps(splitting) : preconditionedSteps(splitting, P, definite);
  /** The delayed step length, which carries over from one outer step to the next. */
  let alpha = Number.NaN;

  function solve(task: InnerTask): InnerReport {
    const stabilize = createStabilizer(stabilization);
    let [s, sNorm] = [task.r, task.rNorm];
    for (let steps = 1; ; steps++) {
      const directionNorm = gradient.aim(s, sNorm);
      if (rule === "minimal-gradient" || !Number.isFinite(alpha)) alpha = stepLength(rule, gradient.lookAhead());
      if (!Number.isFinite(alpha)) return { steps, breakdown: NO_STEP };
      const step = gradient.take(stabilize(alpha, directionNorm), task.d);
      alpha = stepLength(rule, step);
      ({ s, sNorm } = step);
      const accuracy = task.accuracy(s, sNorm);
      const done = !task.step(step.outerNorm) || !(accuracy > task.delta) || steps >= maxSteps;
      if (watch?.(step) || done) return { steps, accuracy, residual: s };
    }
  }

  return {
    solve,
    reset(): void {
      alpha = Number.NaN;
    },
    dispose: gradient.dispose,
  };
}

/** The Ψ of SPALBB. */
export function barzilaiBorwein(options: BarzilaiBorweinOptions = {}): IterativeInnerSolver {
  check.keys("options", options, BARZILAI_BORWEIN_OPTIONS);
  const rule = check.choice("stepRule", options.stepRule ?? "bb2", STEP_RULES);
  const stabilization = checkStabilization(options.stabilization ?? "auto");
  return iterativeInnerSolver(rule, options, (setting) => bindGradientSteps(setting, rule, stabilization));
}

/** Steps that each minimise the residual along it, which therefore never grows. */
export function minimalGradient(options: IterativeInnerOptions = {}): IterativeInnerSolver {
  check.keys("options", options, ITERATIVE_OPTIONS);
  return barzilaiBorwein({ ...options, stepRule: "minimal-gradient" });
}
