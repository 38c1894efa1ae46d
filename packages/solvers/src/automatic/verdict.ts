import type { Iteration, Verdict } from "@spal/core";
import { ROUNDING } from "../control/rounding";
import { ACCURACY, CONDITION } from "../control/tuning";
import { accuracyAsked, type Finding, isEnough } from "./finding";

const ILL_CONDITIONED =
  "The matrix is too ill-conditioned: a change in the last digit of its entries changes the solution completely. Rescale, regularise or reformulate the problem.";
const NEARLY_SINGULAR =
  "The matrix is singular but for its last few digits, and was solved as if it were: this is one of many solutions.";
const RIGHT_TO_ROUNDING = "The solution is right to rounding, which leaves this residual.";

const digitsOf = (error: number): number => Math.max(Math.round(-Math.log10(error)), 1);

function warningsOn(iteration: Iteration, { estimate, singular }: Finding, sensitivity: number): string[] {
  const gap = singular?.contradiction?.size.toExponential(0);
  return [
    gap && `Some equations contradict each other by ${gap} of their terms, which is within the tolerance.`,
    singular?.exact === false && NEARLY_SINGULAR,
    estimate !== undefined &&
      !isEnough(iteration, estimate) &&
      `Only about ${digitsOf(estimate)} digits of the solution could be made sure of.`,
    sensitivity > CONDITION.sensitive &&
      `The matrix is ill-conditioned: if its entries or the right-hand side were rounded, only about ${digitsOf(sensitivity)} digits of the solution mean anything.`,
  ].filter((warning) => typeof warning === "string");
}

/** The verdict on the iterate of the best finding. `advice` is for a run that has come to nothing. */
export function judge(iteration: Iteration, best: Finding, spread: number, advice: string): Verdict {
  const { monitor, converged: residualMet } = iteration;
  const { estimate = Infinity, rowsSolved, singular, sensitivity: measured } = best;
  const contradiction = singular?.contradiction;
  if (contradiction && (contradiction.size > monitor.tolerance || !residualMet)) {
    return { reason: "inconsistent", contradictingRows: contradiction.rows };
  }
  const sensitivity = measured ? Math.min(measured.equilibrated, measured.inCallersUnits / CONDITION.unseen) : spread;
  if (sensitivity >= CONDITION.hopeless) return { reason: "stagnated", advice: ILL_CONDITIONED };

  const asked = accuracyAsked(iteration);
  const warnings = warningsOn(iteration, best, sensitivity);
  if (residualMet && (rowsSolved || estimate <= Math.max(ACCURACY.worst, asked)))
    return { reason: "converged", warnings };
  const atRounding = !residualMet && (singular !== undefined || iteration.atRoundingLevel());
  const rightToRounding = atRounding && estimate <= asked;
  if (rightToRounding && monitor.lenient) return { reason: "converged", advice: RIGHT_TO_ROUNDING, warnings };
  if (monitor.reason !== undefined) return {};
  // Without a factor there is no estimate, and the residual alone speaks.
  return { reason: "stagnated", advice: rightToRounding || (atRounding && !iteration.terms) ? ROUNDING : advice };
}
