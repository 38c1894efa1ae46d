// One attempt with a factor: SPAL until z settles, FGMRES if it does not, and a close look wherever there is doubt.
import { type Iteration, rowErrors } from "@spal/core";
import { Settling } from "../control/accuracy";
import { equilibratedSize, type Factored } from "../control/factored";
import { findContradiction, isRoundingByBlock } from "../control/inconsistency";
import { findSurvivor, type NullVector, randomError, type Survivor, withoutDrift } from "../control/null-vectors";
import { measureSensitivity, type Sensitivity } from "../control/sensitivity";
import { ACCURACY } from "../control/tuning";
import { iterateSpal } from "../methods/spal";
import { AcceleratedFactor } from "./accelerate";
import { accuracyAsked, type Finding, isEnough, isProven } from "./finding";
import type { Findings } from "./findings";
import { DOUBT } from "./tuning";

export interface FactorRun {
  readonly iteration: Iteration;
  readonly findings: Findings;
  readonly system: Factored;
  /** Whether steps and factors cost next to nothing. Then z is taken to full precision, and always examined. */
  readonly cheap: boolean;
  /** Whether the pivoted factor does too. Then it is asked even if K is singular within rounding. */
  readonly tiny: boolean;
  /** Whether another factor of this matrix has failed, after which none is taken at its word. */
  readonly doubted: boolean;
  /** Whether the factor is in single precision, whose rounding is as large as its ω. */
  readonly single: boolean;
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

/** A row that is far from solved beside its own terms is either noise around zero, or a sign of a hidden error. */
const rowsLookSolved = ({ iteration }: FactorRun): boolean =>
  rowErrors(iteration).strict <= DOUBT.rowError * accuracyAsked(iteration);

/** One trial, and more where that shows that it matters. */
function sensitivityOf({ iteration, system }: FactorRun): Sensitivity {
  const first = measureSensitivity(iteration, system, 1);
  return first.equilibrated < DOUBT.sensitivity ? first : measureSensitivity(iteration, system, DOUBT.samples);
}

export function solveOnFactor(run: FactorRun): Finding {
  const { iteration, findings, system, cheap, doubted } = run;
  const settling = settle(run, system, findings.guessed);
  const { settled, estimate, change } = settling;
  if (settled && !cheap && !doubted && rowsLookSolved(run)) return { final: true, estimate };
  const interrupted = iteration.monitor.reason !== undefined;
  if (interrupted && !isEnough(iteration, change)) return UNSETTLED;
  const survivor = run.probe();
  if (survivor.kind === "null") return onSingular(run, settling, survivor);
  if (survivor.kind === "none" && settled && !cheap && !doubted) return { final: true, estimate };
  if (survivor.kind === "none" && (settled || isEnough(iteration, change) || run.budget === 0)) {
    return {
      final: settled || (!cheap && isEnough(iteration, Math.max(change, estimate))),
      estimate: change <= ACCURACY.worst ? estimate : undefined,
      sensitivity: sensitivityOf(run),
      sizeOf: (z) => equilibratedSize(system, z),
    };
  }
  if (run.budget === 0 || interrupted) return UNSETTLED;
  if (!(settling.ratio < DOUBT.divergence)) findings.restart();
  return solveAccelerated(run, cheap || doubted || (survivor.kind === "hidden" && survivor.rate < 1 / DOUBT.gain));
}

/** FGMRES around the factor as Ψ. `suspect` says that FGMRES may miss an error too, so that it is probed in any case. */
export function solveAccelerated(run: FactorRun, suspect: boolean): Finding {
  run.noteAcceleration();
  const accelerated = new AcceleratedFactor(run.system, run.budget);
  try {
    const { system } = accelerated;
    let { change, estimate } = settle(run, system, false);
    // A last call that had only rounding errors to work on has not found the slow part of the error, as earlier ones did.
    let understatement = accelerated.mostGain / accelerated.gain;
    if (accelerated.exhausted || !(change <= ACCURACY.worst)) return UNSETTLED;
    if (suspect || accelerated.mostGain > DOUBT.gain) {
      accelerated.renewBudget();
      const { kind } = findSurvivor(system, randomError(system));
      if (kind === "hidden") return UNSETTLED;
      if (kind === "none") {
        accelerated.renewBudget();
        ({ change, estimate } = settle(run, { ...system, regular: true }, false));
        understatement = 1;
      }
    }
    if (!(change * understatement <= ACCURACY.worst)) return UNSETTLED;
    return { final: isEnough(run.iteration, change * understatement), estimate: estimate * understatement };
  } finally {
    accelerated.dispose();
  }
}

function onSingular(run: FactorRun, first: Settling, survivor: NullVector): Finding {
  const { iteration, findings, system, cheap, doubted } = run;
  let settling = first;
  if (!first.settled && iteration.monitor.reason === undefined) {
    if (!(first.change <= DOUBT.drift)) findings.restart();
    settling = settle(run, withoutDrift(system), false);
  }
  const { change, equilibratedChange } = settling;
  if (!(equilibratedChange <= ACCURACY.worst)) return UNSETTLED;
  const plainlySolved =
    iteration.converged &&
    (rowErrors(iteration).strict <= iteration.monitor.tolerance ||
      (!cheap && !doubted && isRoundingByBlock(iteration, system)));
  const contradiction = plainlySolved ? undefined : findContradiction(iteration, system, survivor);
  if (contradiction === "unproven" || (!contradiction && !(change <= ACCURACY.worst))) return UNSETTLED;
  const { exact, byRows, resolvable } = survivor;
  // Where each row of Kv cancels, no scaling makes K regular in double precision, and a costly second opinion is spared.
  const worthAsking = run.tiny || ((!exact || doubted) && (cheap || !byRows));
  const moreDigitsMayTell = (resolvable && worthAsking) || system.deflated;
  // Which of the equations take up the rounding errors in b is open, and so the solutions are known no better than this.
  const { inCallersUnits, equilibrated } = measureSensitivity(
    iteration,
    withoutDrift(system),
    run.tiny ? DOUBT.samples : 1,
  );
  if (contradiction && contradiction.size < DOUBT.marginalGap && equilibrated > DOUBT.marginalRest) return UNSETTLED;
  return {
    // Single precision can prove a contradiction, but leaves about twice the least residual.
    final: isProven(iteration, contradiction)
      ? !run.single && isEnough(iteration, equilibratedChange)
      : isEnough(iteration, change) && !moreDigitsMayTell,
    estimate: settling.estimate,
    singular: { exact, byRows, resolvable, contradiction, spread: ACCURACY.safety * inCallersUnits },
    sizeOf: (z) => equilibratedSize(system, z),
  };
}
