// The Ψ of SPALBB, with its options. The steps themselves are in methods/spalbb.ts.
import type { BoundInnerSolver } from "@spal/core";
import { check } from "@spal/kernels";
import {
  type BarzilaiBorweinSteps,
  type CurvatureWatch,
  STEP_RULES,
  type StepRule,
  takeBarzilaiBorweinSteps,
} from "../methods/spalbb";
import { plainSteps, preconditionedSteps } from "./gradient-steps";
import {
  type InnerSetting,
  ITERATIVE_OPTIONS,
  type IterativeInnerOptions,
  type IterativeInnerSolver,
  iterativeInnerSolver,
} from "./iterative";
import { checkStabilization, createStabilizer, type Stabilization } from "./stabilizer";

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

export function bindGradientSteps(
  setting: InnerSetting,
  rule: StepRule,
  stabilization: Stabilization,
  watch?: CurvatureWatch,
): BoundInnerSolver {
  const { splitting, P, definite, maxSteps } = setting;
  const gradient = P === undefined ? plainSteps(splitting) : preconditionedSteps(splitting, P, definite);
  const steps: BarzilaiBorweinSteps = { gradient, rule, maxSteps, watch, alpha: Number.NaN };
  return {
    solve: (task) => takeBarzilaiBorweinSteps(steps, task, createStabilizer(stabilization)),
    reset(): void {
      steps.alpha = Number.NaN;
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
