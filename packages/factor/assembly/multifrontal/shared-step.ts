// How the thread that leads a large front shares one step of it with whichever threads are free.
import { stall } from "@spal/kernels/assembly/team";
import { Front } from "./front";

export enum Step {
  /** The panels: F's entries, and the children's. */
  Assemble = 0,
  /** One block of columns of L and Uᵀ, in the pivot rows below its diagonal block. */
  PivotRows = 1,
  /** L and Uᵀ in the border rows. */
  BorderRows = 2,
  /** The rest of the front less L·U. The contribution block also gets the rest of the children's entries. */
  Update = 3,
  /** The exchanges of rows that the earlier blocks of a blocked front have missed. */
  Exchange = 4,
  /** L and Uᵀ, from the panels of a blocked front to their place in the factor. */
  Store = 5,
}

@unmanaged
export class SharedStep {
  /** The step. Read these only while holding a piece, since the leader does not move on until all are finished. */
  front: Front;
  step: Step;
  group: i32;
  pieces: i32;
  /** How many threads may be watching. */
  threads: i32;
  /** Pieces that nobody has taken, or CLOSED. */
  unclaimed: i32;
  finished: i32;
}

/** There will be no more steps. */
export const CLOSED = -2;
export const NONE = -1;

// @inline
function unclaimedOf(shared: SharedStep): usize {
  return changetype<usize>(shared) + offsetof<SharedStep>("unclaimed");
}

// @inline
function finishedOf(shared: SharedStep): usize {
  return changetype<usize>(shared) + offsetof<SharedStep>("finished");
}

export function post(shared: SharedStep, front: Front, step: Step, group: i32, pieces: i32): void {
  shared.front = front;
  shared.step = step;
  shared.group = group;
  shared.pieces = pieces;
  shared.finished = 0;
  atomic.store<i32>(unclaimedOf(shared), pieces);
}

/** Takes the lowest piece that is left, or returns NONE or CLOSED. */
export function claimPiece(shared: SharedStep): i32 {
  let left = atomic.load<i32>(unclaimedOf(shared));
  while (left > 0) {
    const seen = atomic.cmpxchg<i32>(unclaimedOf(shared), left, left - 1);
    if (seen === left) return shared.pieces - left;
    left = seen;
  }
  return left === CLOSED ? CLOSED : NONE;
}

export function finishPiece(shared: SharedStep): void {
  atomic.add<i32>(finishedOf(shared), 1);
}

export function awaitPieces(shared: SharedStep): void {
  for (let looks = 0; atomic.load<i32>(finishedOf(shared)) !== shared.pieces; looks++) stall(looks);
}

export function close(shared: SharedStep): void {
  atomic.store<i32>(unclaimedOf(shared), CLOSED);
}
