// The pieces of the steps of left-looking.ts. Every number is computed by the same operations in the same order
// however the pieces are cut, so the threads have no effect on the result.
import { stripAddress } from "@spal/kernels/assembly/dense/layout";
import { negatedLowerProduct } from "@spal/kernels/assembly/dense/lower-product";
import { substituteGroup } from "@spal/kernels/assembly/dense/substitution";
import { addChildren } from "./extend-add";
import { Front } from "./front";
import { Step } from "./shared-step";

/** The groups in a block of pivots, and in a piece of a contribution block. */
export const BLOCK = 8;

/** The most strips in a piece of L or Uᵀ: they stay in cache while the other operand goes by. */
const MOST_STRIPS = 64;

/** The first strip or group of a step. `group` is the first of the block of pivots. */
// @inline
function stepStart(front: Front, step: Step, group: i32): i32 {
  return step === Step.PivotRows ? group + BLOCK : front.split >> 2;
}

// @inline
function stepEnd(front: Front, step: Step): i32 {
  return (step === Step.PivotRows ? front.split : front.order) >> 2;
}

/** How many pieces a step is cut into, for this many threads. */
export function countLeftLookingPieces(front: Front, step: Step, group: i32, threads: i32): i32 {
  const length = stepEnd(front, step) - stepStart(front, step, group);
  if (length <= 0) return 0;
  const blocks = (length + BLOCK - 1) / BLOCK;
  if (step === Step.Update) return blocks * front.triangles;
  // These pieces are equal, so every thread gets as many.
  const round = min(threads / front.triangles + (threads % front.triangles), blocks);
  return ((length - 1) / (round * MOST_STRIPS) + 1) * round * front.triangles;
}

function contribute<T extends number>(own: Front, front: Front, triangle: i32, first: i32, last: i32): void {
  const groups = front.split >> 2;
  const system = triangle === 0 ? front.lower : front.upper;
  const A = stripAddress<T>(system.X, front.pivots, groups);
  const B = stripAddress<T>(system.T, front.pivots, groups);
  const block = front.node.block + <usize>triangle * front.blockBytes;
  const strips = (front.order >> 2) - groups;
  negatedLowerProduct<T>(own.product, block, A, B, strips, front.pivots, first - groups, last - groups);
  addChildren<T>(front, triangle, 4 * first, 4 * last, own.spare);
}

/** Does one of the `pieces` of a step of `front`, in the memory of the thread that owns `own`. */
export function doLeftLookingPiece<T extends number>(
  own: Front,
  front: Front,
  step: Step,
  group: i32,
  piece: i32,
  pieces: i32,
): void {
  const start = stepStart(front, step, group);
  const end = stepEnd(front, step);
  const shift = front.triangles - 1;
  const triangle = piece & shift;
  const part = piece >> shift;
  if (step === Step.Update) {
    contribute<T>(own, front, triangle, start + part * BLOCK, min(start + (part + 1) * BLOCK, end));
  } else {
    // Cut between pairs of strips, which is what the micro-kernel takes.
    const pairs = (end - start + 1) >> 1;
    const first = start + 2 * ((pairs * part) / (pieces >> shift));
    const last = min(start + 2 * ((pairs * (part + 1)) / (pieces >> shift)), end);
    const system = triangle === 0 ? front.lower : front.upper;
    const lastGroup = step === Step.PivotRows ? group + BLOCK : start;
    for (; group < lastGroup; group++) substituteGroup<T>(own.product, system, group, first, last, own.spare);
  }
}
