// ‖r‖/‖b‖ can meet the tolerance while the answer is still poor: penalty rows of 1e30 make up all of ‖b‖, and rows
// in small units hardly show. So the default solve goes on until each row's residual is small beside the terms of
// that row, which backward-error.ts measures.
import type { Iteration, ResidentSystem } from "@spal/core";
import { fusedOperator, type Operator, op, type Vector, VectorSpace } from "@spal/kernels";
import { heapOperator } from "@spal/kernels/wasm";
import { type Corrector, createCorrector } from "@spal/krylov";
import { backwardError } from "./backward-error";

/** The backward error that is aimed at, as a multiple of the tolerance, which counts as at least TIGHTEST. */
const SLACK = 100;
const TIGHTEST = 1e-11;
/** A plain step that leaves more than this fraction of the error hands over to FGMRES. */
const FAST = 0.03;
const RESTART = 40;

/** FGMRES for WKd = Wr with the preconditioner M⁻¹W⁻¹, which minimises the weighted residual. */
function weightedFgmres(space: VectorSpace, { K }: ResidentSystem, inverse: Operator, weight: Vector): Corrector {
  const unweighted = space.vector();
  const WK = fusedOperator(space, (x, y) => [op.product(y, K, x), op.multiply(y, weight, y)]);
  const P: Operator = {
    apply(v, d): void {
      const [from, weights, to] = [v.view(), weight.view(), unweighted.view()];
      for (let i = 0; i < to.length; i++) to[i] = weights[i] > 0 ? from[i] / weights[i] : 0;
      inverse.apply(unweighted, d);
    },
  };
  return createCorrector("fgmres", space, WK, { restart: RESTART, preconditioner: { bind: () => P } });
}

export interface RefineOptions {
  /** An error below this is left alone. */
  readonly acceptable?: number;
  /** Products with |K|, where there is no copy of K for a factor. */
  readonly magnitudes?: Operator;
}

/**
 * Lowers the backward error of an iterate that has converged, in about `budget` steps at most. The iterate stays
 * converged. Returns the error that is left, as a multiple of the aim.
 */
export function refine(iteration: Iteration, inverse: Operator, budget: number, options: RefineOptions = {}): number {
  const { resident, monitor } = iteration;
  const { acceptable = 0, magnitudes = heapOperator(resident.space, resident.heapMatrix, { absolute: true }) } =
    options;
  const aim = SLACK * Math.max(monitor.tolerance, TIGHTEST);
  const space = new VectorSpace(resident.space.size, { threads: resident.space.threads });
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
      if (error > aim && error > FAST * before) fgmres ??= weightedFgmres(space, resident, inverse, weight);
    }
    return error / aim;
  } finally {
    space.dispose();
  }
}
