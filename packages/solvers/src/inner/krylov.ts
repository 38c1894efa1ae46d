// GMRES and BiCGSTAB as Ψ. A Krylov method knows only the 2-norm of its residual, and that by a recurrence. So each
// cycle ends with the true s = r − Md, measured in the norm of δ, and the next one starts from it if that falls short.
import type { BoundInnerSolver, InnerReport, InnerTask } from "@spal/core";
import { check, op } from "@spal/kernels";
import { createCorrector, type KrylovMethod } from "@spal/krylov";
import {
  type InnerSetting,
  ITERATIVE_OPTIONS,
  type IterativeInnerOptions,
  type IterativeInnerSolver,
  iterativeInnerSolver,
} from "./iterative";

export interface InnerGmresOptions extends IterativeInnerOptions {
  /** Steps between restarts. Default 50. */
  restart?: number;
}

/** A recurrence means nothing below this fraction of the residual that it started from, or above its inverse. */
const RECURRENCE_RANGE = 1e-14;
/** After a cycle that fell short in the norm of δ, the next one aims this much below what would just do. */
const MARGIN = 0.7;
/** A cycle that leaves more than this fraction of the least residual so far has gained nothing. */
const NO_GAIN = 0.999;
/** Such cycles in a row before the call gives up. */
const PATIENCE = 3;

function bind({ splitting, P, maxSteps }: InnerSetting, method: KrylovMethod, restart?: number): BoundInnerSolver {
  const { space, M } = splitting;
  const corrector = createCorrector(method, space, M, { restart, preconditioner: P && { bind: () => P } });
  const [s, correction] = [space.vector(), space.vector()];

  function solve(task: InnerTask): InnerReport {
    const { r, d, delta } = task;
    let [steps, sNorm, least, accuracy, fruitless] = [0, task.rNorm, task.rNorm, 1, 0];
    space.run(op.copy(s, r));
    for (let cycle = 1; ; cycle++) {
      const goal = sNorm * Math.max(((cycle > 1 ? MARGIN : 1) * delta) / accuracy, RECURRENCE_RANGE);
      // The last step is reported only once d is formed, and ‖r − Kd‖ with it, so that the run can end there.
      let [going, unreported] = [true, false];
      const step = (norm = sNorm): boolean => {
        unreported = ++steps >= Math.min(maxSteps, task.stepsLeft) || !(norm > goal && norm < sNorm / RECURRENCE_RANGE);
        if (!unreported) going = task.step();
        return going && !unreported;
      };
      const before = steps;
      space.run(op.clear(correction));
      const { breakdown } = corrector({ ...task, r: s, rNorm: sNorm, d: correction, outerStep: cycle, step });
      // A cycle that breaks down before its first step is complete counts as one.
      if (steps === before) [steps, unreported] = [steps + 1, true];
      // d += correction, s = r − Md
      const [inner, outer] = space.run(
        [op.add(d, d, 1, correction), op.product(s, M, d), op.add(s, r, -1, s)],
        splitting.residualSquares(s, d),
      );
      sNorm = Math.sqrt(inner);
      accuracy = task.accuracy(s, sNorm);
      if (unreported) going = task.step(Math.sqrt(outer));
      fruitless = sNorm < NO_GAIN * least ? 0 : fruitless + 1;
      least = Math.min(least, sNorm);
      if (!going || !(accuracy > delta) || steps >= maxSteps) return { steps, accuracy, residual: s };
      // A breakdown ends the run only if the call has nothing to show.
      if (fruitless >= PATIENCE)
        return { steps, accuracy, residual: s, breakdown: accuracy < 1 ? undefined : breakdown };
    }
  }

  return { solve, dispose: () => space.release(s, correction) };
}

/** Restarted GMRES as Ψ. With a preconditioner it is flexible, so that one may vary, or be of single precision. */
export function innerGmres(options: InnerGmresOptions = {}): IterativeInnerSolver {
  check.keys("options", options, ["restart", ...ITERATIVE_OPTIONS]);
  const restart = check.integer("restart", options.restart ?? 50, 1);
  return iterativeInnerSolver("gmres", options, (setting) => bind(setting, "fgmres", restart));
}

/** BiCGSTAB as Ψ: constant storage, and two products for each step. */
export function innerBicgstab(options: IterativeInnerOptions = {}): IterativeInnerSolver {
  check.keys("options", options, ITERATIVE_OPTIONS);
  return iterativeInnerSolver("bicgstab", options, (setting) => bind(setting, "bicgstab"));
}
