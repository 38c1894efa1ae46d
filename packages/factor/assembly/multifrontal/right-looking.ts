// The partial factorization of a large front, in place and a block of columns at a time: the block's L and Uᵀ, and
// then one product for each later block. At the end L and Uᵀ are stored as strips, like those of any other front.
import { heartbeat } from "@spal/kernels/assembly/team";
import { eliminateDiagonalBlock } from "./block-elimination";
import { Front, openBlock } from "./front";
import { eliminateWithPivoting } from "./pivoting";
import { backUp, checkThreshold, prepareTrial } from "./right-looking-steps";
import { runStep } from "./run-step";
import { countAsDone, eliminationCost, remainingProducts, Schedule } from "./schedule";
import { SharedStep, Step } from "./shared-step";
import { indexAt } from "./tree";

/** After a failed threshold the next trial takes so many columns, and each that passes is followed by twice as many. */
const LEAST_TRIED = 16;

/**
 * Eliminates the open block's pivot rows in columns `first` to `last` − 1, with no pivoting. From the first group that fails
 * the threshold this is undone. Returns that group's first column, or `last`.
 */
function tryWithoutPivoting<T extends number>(front: Front, shared: SharedStep | null, first: i32, last: i32): i32 {
  front.belowTrial = last;
  front.firstTried = first;
  front.lastTried = last;
  front.firstFailed = last;
  for (let triangle = 0; triangle < front.triangles; triangle++) {
    prepareTrial<T>(front, front, triangle, first, last - first);
  }
  eliminateDiagonalBlock<T>(front, first, last);
  checkThreshold<T>(front, first, last - first);
  front.lastTried = front.firstFailed;
  if (front.lastTried > first) runStep<T>(front, shared, Step.PivotRows, 0);
  const failed = front.firstFailed;
  if (failed === last) return last;
  for (let triangle = 0; triangle < front.triangles; triangle++) {
    backUp<T>(front, triangle, failed, last, failed, last - failed, true);
    backUp<T>(front, triangle, failed, front.lastTried, last, front.split - last, true);
  }
  const group = (failed - front.firstPending) >> 2;
  front.perturbedPivots = indexAt(front.spare, 2 * group);
  front.negativePivots = indexAt(front.spare, 2 * group + 1);
  return failed;
}

function eliminatePivotRows<T extends number>(front: Front, shared: SharedStep | null): void {
  for (let column = front.firstPending, width = front.lastPending - column; column < front.lastPending; ) {
    const last = min(column + width, front.lastPending);
    column = tryWithoutPivoting<T>(front, shared, column, last);
    width = column < last ? LEAST_TRIED : 2 * width;
    for (const end = min(column + 4, last); column < end; column++) eliminateWithPivoting<T>(front, column);
  }
  heartbeat();
}

/** Assembles and eliminates an open front, alone or with the threads that watch `shared`. */
export function eliminateRightLooking<T extends number>(
  front: Front,
  shared: SharedStep | null,
  schedule: Schedule,
): void {
  const node = front.node;
  const costOfProduct = eliminationCost(front.factor.tree, node) / remainingProducts(node, 0);
  runStep<T>(front, shared, Step.Assemble, 0);
  for (let first = 0; first < front.split; first = front.lastPending) {
    openBlock<T>(front, first);
    eliminatePivotRows<T>(front, shared);
    runStep<T>(front, shared, Step.BorderRows, 0);
    runStep<T>(front, shared, Step.Update, 0);
    countAsDone(
      schedule,
      costOfProduct * (remainingProducts(node, first) - remainingProducts(node, front.lastPending)),
    );
  }
  runStep<T>(front, shared, Step.Exchange, 0);
  runStep<T>(front, shared, Step.Store, 0);
}
