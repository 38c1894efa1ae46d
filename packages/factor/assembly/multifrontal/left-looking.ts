// The partial factorization of a small front, straight into strips: a left-looking LU of its pivot rows, then the
// border rows of L and Uᵀ, then the Schur complement.
import { heartbeat } from "@spal/kernels/assembly/team";
import { eliminateGroup } from "./diagonal";
import { Front } from "./front";
import { BLOCK } from "./left-looking-steps";
import { eliminateWithPivoting, passesThreshold } from "./pivoting";
import { runStep } from "./run-step";
import { SharedStep, Step } from "./shared-step";
import { writeStrips } from "./storage";
import { stripsOf } from "./tree";

/** Eliminates one block of pivots within the pivot rows. The panels are only read, so it can be done again. */
function eliminateBlock<T extends number>(front: Front, shared: SharedStep | null, first: i32): void {
  const last = min(first + BLOCK, front.split >> 2);
  const perturbedPivots = front.perturbedPivots;
  const negativePivots = front.negativePivots;
  for (let group = first; group < last; group++) eliminateGroup<T>(front, group, last);
  if (4 * last < front.split) runStep<T>(front, shared, Step.PivotRows, first);
  if (front.threshold === 0 || passesThreshold<T>(front, first, last)) return;
  front.perturbedPivots = perturbedPivots;
  front.negativePivots = negativePivots;
  for (let pivot = 4 * first; pivot < 4 * last; pivot++) eliminateWithPivoting<T>(front, pivot);
  heartbeat();
}

/** Assembles and eliminates an open front, alone or with the threads that watch `shared`. */
export function eliminateLeftLooking<T extends number>(front: Front, shared: SharedStep | null): void {
  runStep<T>(front, shared, Step.Assemble, 0);
  for (let group = 0; group < front.split >> 2; group += BLOCK) eliminateBlock<T>(front, shared, group);
  runStep<T>(front, shared, Step.BorderRows, 0);
  runStep<T>(front, shared, Step.Update, 0);
  if (front.node.memory === 0) return;
  writeStrips<T>(front.factor, front.node, 0, 0, stripsOf(front.node), front.lower.X);
  if (!front.factor.symmetric) writeStrips<T>(front.factor, front.node, 1, 0, stripsOf(front.node), front.upper.X);
}
