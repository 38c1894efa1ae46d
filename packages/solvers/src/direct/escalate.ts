import type { Iteration } from "@spal/core";
import { MemoryError, type Operator, op } from "@spal/kernels";
import { atFullAccuracy, ROUNDING } from "../outer/rounding";
import { contract, polish } from "./contract";
import { Drift } from "./drift";
import type { Plan } from "./plans";
import { refine } from "./refine";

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
/** A factorization that costs fewer outer steps than this is not worth saving. */
const CHEAP = 4;
/** A backward error this many times its aim is worth another factorization. */
const FAR = 100;

const EXHAUSTED = "No factorization reduces it further: the matrix is too ill-conditioned, or the system inconsistent.";
const SINGLE_ONLY = "A factor in single precision is not accurate enough for this matrix; allow double precision.";

/** Tries one plan after another until the run ends, and says why if none succeeds. */
export function escalate(iteration: Iteration, factors: Escalation): void {
  const plans = factors.plans();
  const drift = new Drift(iteration);
  let advice = plans.some((plan) => plan.precision === "double") ? EXHAUSTED : SINGLE_ONLY;
  let confirmed = false;
  let floors = 0;
  try {
    for (const plan of plans) {
      // Drift may come from a tiny eigenvalue that one ω hides, so it is believed only once a second plan has not
      // ended it. Where factors are cheap, the matched one, which hides least, gets its turn too.
      if (confirmed && !(plan.match && factors.factorCost < CHEAP)) continue;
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
      confirmed = suspected && drift.unexplained;
      if (drift.unexplained || !iteration.atRoundingLevel()) continue;
      if (atFullAccuracy(iteration) || (plan.precision === "double" && ++floors === 2)) break;
    }
    if (drift.unexplained) drift.conclude();
    else iteration.stop("stagnated", iteration.atRoundingLevel() ? ROUNDING : advice);
  } finally {
    drift.dispose();
  }
}

/** Refines an iterate that has converged, and turns to a smaller ω if the factor in hand leaves it far from the aim. */
export function sharpen(iteration: Iteration, factors: Escalation): void {
  const plans = factors.plans();
  for (const plan of plans.filter(({ omega, match }) => omega <= plans[0].omega && match === plans[0].match)) {
    const inverse = factorIfItFits(factors, plan, plan === plans[0]);
    if (inverse instanceof MemoryError) return;
    const left = refine(iteration, inverse, plan.precision === "single" ? factors.factorCost + BRIEF : PATIENT);
    if (left <= FAR || iteration.monitor.reason !== undefined) return;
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
