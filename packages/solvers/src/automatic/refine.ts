// ‖r‖/‖b‖ can meet the tolerance while the answer is still poor: penalty rows of 1e30 make up all of ‖b‖, and rows
// in small units hardly show. So the default solve goes on until each row's residual is small beside the terms of
// that row, which control/accuracy.ts measures.
import type { Iteration, LoadedSystem } from "@spal/core";
import { fusedOperator, type Operator, op, type Vector, VectorSpace } from "@spal/kernels";
import { type Corrector, createCorrector } from "@spal/krylov";
import { backwardError } from "../control/accuracy";
import { PROGRESS, RESTART } from "./tuning";

/** The backward error that is aimed at, as a multiple of the tolerance, which counts as at least TIGHTEST. */
const SLACK = 100;
const TIGHTEST = 1e-11;

/** FGMRES for WKd = Wr with the preconditioner M⁻¹W⁻¹, which minimises the weighted residual. */
function weightedFgmres(space: VectorSpace, { K }: LoadedSystem, inverse: Operator, weight: Vector): Corrector {
  const unweighted = space.vector();
  const WK = fusedOperator(space, (x, y) => [op.product(y, K, x), op.multiply(y, weight, y)]);
  const P: Operator = {
    apply(v, d): void {
      const [from, weights, to] = [v.view(), weight.view(), unweighted.view()];
      for (let i = 0; i < to.length; i++) to[i] = weights[i] > 0 ? from[i] / weights[i] : 0;
      inverse.apply(unweighted, d);
    },
  };
  return createCorrector("fgmres", space, WK, { restart: RESTART.factor, preconditioner: { bind: () => P } });
}

/**
 * Lowers the backward error of an iterate that has converged, in about `budget` steps at most. The iterate stays
 * converged. Returns the error that is left, as a multiple of the aim. One below `acceptable` is left alone.
 */
export function refine(iteration: Iteration, inverse: Operator, budget: number, acceptable = 0): number {
  const { loaded, monitor } = iteration;
  const { magnitudes } = loaded;
  const aim = SLACK * Math.max(monitor.tolerance, TIGHTEST);
  const space = new VectorSpace(loaded.space.size, { threads: loaded.space.threads });
  try {
    const [work, weight] = [space.vector(), space.vector()];
    let error = backwardError(iteration, magnitudes, work, weight);
    if (error < acceptable) return error / aim;
    let fgmres: Corrector | undefined;
    for (const last = monitor.steps + budget; error > aim && monitor.reason === undefined && monitor.steps < last; ) {
      iteration.keepAsBest();
      const task = iteration.task();
      if (fgmres === undefined) {
        inverse.apply(task.r, task.d);
        iteration.correct(1);
      } else {
        const rNorm = space.norm(work, space.run(op.multiply(work, weight, task.r), op.dot(work, work))[0]);
        const step = (norm = rNorm): boolean => task.step() && norm > aim && monitor.steps < last;
        iteration.correct(fgmres({ ...task, r: work, rNorm, step }).steps);
      }
      const before = error;
      error = iteration.converged ? backwardError(iteration, magnitudes, work, weight) : Infinity;
      const gained = error < before;
      if (!gained) {
        iteration.returnToBest();
        error = backwardError(iteration, magnitudes, work, weight);
      }
      if (fgmres !== undefined && !(error < before / 2)) break;
      if (error > aim && error > PROGRESS.fast * before) fgmres ??= weightedFgmres(space, loaded, inverse, weight);
    }
    return error / aim;
  } finally {
    space.dispose();
  }
}
