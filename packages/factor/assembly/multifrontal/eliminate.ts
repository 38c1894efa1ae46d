// The partial factorization of one front: a left-looking LU of its pivot rows, then the border rows of L and Uᵀ,
// then the Schur complement.
import { heartbeat } from "@spal/kernels/assembly/team";
import { awaitPieces, Board, CLOSED, claimPiece, finishPiece, post } from "./board";
import { eliminateGroup } from "./diagonal";
import { Front } from "./front";
import { eliminateWithPivoting, passesThreshold } from "./pivoting";
import { BLOCK, countPieces, doPiece, Step } from "./steps";

/** A front with fewer rows is over before another thread could help. */
const LEAST_SHARED_ORDER = 96;
/** A front with more rows shows signs of life as it goes. */
const LEAST_LONG_ORDER = 1024;

/** Takes pieces from the board while there are any. Returns how many it did, or CLOSED. */
export function help<T extends number>(own: Front, board: Board): i32 {
  let done = 0;
  let piece = claimPiece(board);
  for (; piece >= 0; piece = claimPiece(board), done++) {
    doPiece<T>(own, board.front, board.step, board.group, piece, board.pieces);
    if (board.front.order >= LEAST_LONG_ORDER) heartbeat();
    finishPiece(board);
  }
  return piece === CLOSED ? CLOSED : done;
}

function runStep<T extends number>(front: Front, board: Board | null, step: Step, group: i32): void {
  const pieces = countPieces(front, step, group, board ? board.threads : 1);
  if (board && pieces > 1) {
    post(board, front, step, group, pieces);
    help<T>(front, board);
    awaitPieces(board);
    return;
  }
  for (let piece = 0; piece < pieces; piece++) {
    doPiece<T>(front, front, step, group, piece, pieces);
    if (front.order >= LEAST_LONG_ORDER) heartbeat();
  }
}

/** Eliminates one block of pivots within the pivot rows. The panels are only read, so it can be done again. */
function eliminateBlock<T extends number>(front: Front, board: Board | null, first: i32): void {
  const last = min(first + BLOCK, front.split >> 2);
  const perturbedPivots = front.perturbedPivots;
  const negativePivots = front.negativePivots;
  for (let group = first; group < last; group++) eliminateGroup<T>(front, group, last);
  if (4 * last < front.split) runStep<T>(front, board, Step.PivotRows, first);
  if (front.threshold === 0 || passesThreshold<T>(front, first, last)) return;
  front.perturbedPivots = perturbedPivots;
  front.negativePivots = negativePivots;
  for (let pivot = 4 * first; pivot < 4 * last; pivot++) eliminateWithPivoting<T>(front, pivot);
  heartbeat();
}

/** Assembles and eliminates an open front, alone or with the threads that watch `board`. */
export function eliminateFront<T extends number>(front: Front, board: Board | null): void {
  if (front.order < LEAST_SHARED_ORDER) board = null;
  runStep<T>(front, board, Step.Assemble, 0);
  for (let group = 0; group < front.split >> 2; group += BLOCK) eliminateBlock<T>(front, board, group);
  runStep<T>(front, board, Step.BorderRows, 0);
  runStep<T>(front, board, Step.Contribute, 0);
}
