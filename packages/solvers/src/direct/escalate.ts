import type { Iteration } from "@spal/core";
import { MemoryError, type Operator, op } from "@spal/kernels";
import { contract, polish } from "./contract";
import { Drift } from "./drift";
import type { Plan } from "./plans";

/** The factors that the default solve can turn to. */
export interface Escalation {
  /** What one factorization costs, in outer steps. */
  readonly factorCost: number;
  /** The plans in the order to try them, beginning with that of the factor in hand. */
  plans(): Plan[];
  /** M⁻¹ under a plan. Factors M unless that factor is in hand. */
  inverseFor(plan: Plan): Operator;
  /** FGMRES on the factor in hand, for as long as it promises to finish within `budget` steps. */
  accelerate(iteration: Iteration, budget: number): void;
}

/** The budget of FGMRES on a factor in double precision, after which the next plan may be no better. */
const PATIENT = 80;
/** Its budget, beyond the cost of a new factor, when a better plan is at hand or the system looks inconsistent. */
const BRIEF = 10;
/** A residual that is this small, and no larger than its own rounding error, cannot be improved by another factor. */
const FULL_ACCURACY = 1e-13;

const ROUNDING = "Rounding errors keep the residual above the tolerance; loosen it.";
const EXHAUSTED = "No factorization reduces it further: the matrix is too ill-conditioned, or the system inconsistent.";
const SINGLE_ONLY = "A factor in single precision is not accurate enough for this matrix; allow double precision.";

/** Tries one plan after another until the run ends, and says why if none succeeds. */
export function escalate(iteration: Iteration, factors: Escalation): void {
  const plans = factors.plans();
  const drift = new Drift(iteration);
  let advice = plans.some((plan) => plan.precision === "double") ? EXHAUSTED : SINGLE_ONLY;
  try {
    for (const plan of plans) {
      const suspected = drift.unexplained;
      const inverse = factorIfItFits(factors, plan, plan === plans[0]);
      if (inverse instanceof MemoryError) {
        advice = `A more accurate factor does not fit. ${inverse.message}`;
        break;
      }
      // An iterate that a failed factor has blown up would put its rounding error above the tolerance.
      if (plan !== plans[0] && iteration.roundingLevel() > iteration.target) iteration.recompute(op.clear(iteration.z));
      if (contract(iteration, inverse)) drift.note();
      polish(iteration, inverse);
      if (iteration.running)
        factors.accelerate(
          iteration,
          plan.precision === "single" || drift.unexplained ? factors.factorCost + BRIEF : PATIENT,
        );
      if (!iteration.running) return;
      iteration.returnToBest();
      // Drift may come from a tiny eigenvalue that one ω hides. It is believed once a second plan has not ended it.
      if (suspected && drift.unexplained) break;
      if (iteration.relativeNorm <= FULL_ACCURACY && iteration.atRoundingLevel()) break;
    }
    if (drift.unexplained) drift.conclude();
    else iteration.stop("stagnated", iteration.atRoundingLevel() ? ROUNDING : advice);
  } finally {
    drift.dispose();
  }
}

/** Once there is an iterate to return, a factor that does not fit ends the run instead of throwing. */
function factorIfItFits(factors: Escalation, plan: Plan, first: boolean): Operator | MemoryError {
  try {
    return factors.inverseFor(plan);
  } catch (error) {
    if (first || !(error instanceof MemoryError)) throw error;
    return error;
  }
}
