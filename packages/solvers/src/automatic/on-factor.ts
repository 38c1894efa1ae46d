// One attempt with a factor: SPAL until z settles, FGMRES if it does not, and a close look wherever there is doubt.
import { type Iteration, rowErrors } from "@spal/core";
import { Settling } from "../control/accuracy";
import { equilibratedSize, type Factored } from "../control/factored";
import { findContradiction, isRoundingByBlock } from "../control/inconsistency";
import { findSurvivor, randomError, type Survivor, withoutDrift } from "../control/null-vectors";
import { sensitivity } from "../control/sensitivity";
import { ACCURACY } from "../control/tuning";
import { iterateSpal } from "../methods/spal";
import { AcceleratedFactor } from "./accelerate";
import { accuracyAsked, type Finding, type Findings } from "./finding";
import { DOUBT } from "./tuning";

export interface FactorRun {
  readonly iteration: Iteration;
  readonly findings: Findings;
  readonly system: Factored;
  /** Whether steps and factors cost next to nothing. Then z is taken to full precision, and always examined. */
  readonly cheap: boolean;
  /** Whether the pivoted factor does too. Then it is asked even if K is singular within rounding. */
  readonly tiny: boolean;
  /** The steps that FGMRES may take. */
  readonly budget: number;
  /** What survives of a random error under this factor. It is found once. */
  probe(): Survivor;
  noteAcceleration(): void;
}

const UNSETTLED: Finding = { final: false };

function settle({ iteration, cheap }: FactorRun, system: Factored, guessed: boolean): Settling {
  const goal = cheap ? ACCURACY.rounding : ACCURACY.aim * accuracyAsked(iteration);
  const settling = new Settling(iteration, system, goal, guessed);
  try {
    iterateSpal(iteration, settling);
    return settling;
  } finally {
    settling.dispose();
  }
}

const isEnough = ({ iteration }: FactorRun, error: number): boolean =>
  error <= ACCURACY.enough * accuracyAsked(iteration);

/** A row that is far from solved beside its own terms is either noise around zero, or a sign of a hidden error. */
const rowsLookSolved = ({ iteration }: FactorRun): boolean =>
  rowErrors(iteration).strict <= DOUBT.rowError * accuracyAsked(iteration);

export function solveOnFactor(run: FactorRun): Finding {
  const { iteration, findings, system, cheap } = run;
  const settling = settle(run, system, findings.guessed);
  const { settled, estimate, change } = settling;
  if (settled && !cheap && rowsLookSolved(run)) return { final: true, estimate };
  const interrupted = iteration.monitor.reason !== undefined;
  if (interrupted && !isEnough(run, change)) return UNSETTLED;
  const survivor = run.probe();
  if (survivor.kind === "null") return onSingular(run, settling, survivor);
  if (survivor.kind === "none" && (settled || isEnough(run, change) || run.budget === 0)) {
    return {
      final: settled || (!cheap && isEnough(run, change)),
      estimate: change <= ACCURACY.worst ? estimate : undefined,
      sensitivity: sensitivity(iteration, system),
      sizeOf: (z) => equilibratedSize(system, z),
    };
  }
  if (run.budget === 0 || interrupted) return UNSETTLED;
  if (!(settling.ratio < DOUBT.divergence)) findings.restart();
  return solveAccelerated(run, settled);
}

/** FGMRES around the factor as Ψ. `suspect` says that the factor is known to hide something. */
export function solveAccelerated(run: FactorRun, suspect: boolean): Finding {
  run.noteAcceleration();
  const accelerated = new AcceleratedFactor(run.system, run.budget);
  try {
    const { system } = accelerated;
    const { change, estimate } = settle(run, system, false);
    // A last call that had only rounding errors to work on has not found the slow part of the error, as earlier ones did.
    const understatement = accelerated.mostGain / accelerated.gain;
    if (accelerated.exhausted || !(change * understatement <= ACCURACY.worst)) return UNSETTLED;
    if (suspect || run.cheap || accelerated.mostGain > DOUBT.gain) {
      accelerated.renewBudget();
      if (findSurvivor(system, randomError(system)).kind === "hidden") return UNSETTLED;
    }
    return { final: isEnough(run, change * understatement), estimate: estimate * understatement };
  } finally {
    accelerated.dispose();
  }
}

function onSingular(run: FactorRun, first: Settling, survivor: Survivor & { kind: "null" }): Finding {
  const { iteration, findings, system, cheap } = run;
  let settling = first;
  if (!first.settled && iteration.monitor.reason === undefined) {
    if (!(first.change <= DOUBT.drift)) findings.restart();
    settling = settle(run, withoutDrift(system), false);
  }
  const { estimate, change } = settling;
  const plainlySolved =
    (iteration.converged && rowErrors(iteration).strict <= iteration.monitor.tolerance) ||
    (!cheap && isRoundingByBlock(iteration, system));
  const contradiction = plainlySolved ? undefined : findContradiction(iteration, system, survivor.v);
  if (contradiction === "unproven" || !(change < 1) || (!contradiction && change > ACCURACY.worst)) return UNSETTLED;
  const moreDigitsMayTell = (survivor.resolvable && (run.tiny || !survivor.exact)) || (cheap && system.truncated);
  return {
    final: isEnough(run, change) && !moreDigitsMayTell,
    estimate,
    singular: { exact: survivor.exact, contradiction },
  };
}
