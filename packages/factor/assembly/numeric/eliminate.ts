// The partial factorization of one front, as steps made of independent pieces. Every number is computed by the
// same operations in the same order whoever takes a piece, so the threads have no effect on the result.
import { clear } from "@spal/kernels/assembly/dense/fill";
import { bytes, entriesBeforeGroup, stripAddress } from "@spal/kernels/assembly/dense/layout";
import { negatedLowerProduct } from "@spal/kernels/assembly/dense/lower-product";
import { substituteGroup } from "@spal/kernels/assembly/dense/substitution";
import { heartbeat } from "@spal/kernels/assembly/team";
import { assembleEntries } from "./assemble";
import { awaitPieces, Board, CLOSED, claimPiece, finishPiece, post } from "./board";
import { factorDiagonalTile } from "./diagonal";
import { addChildren } from "./extend-add";
import { Front } from "./front";
import { eliminateWithPivoting, passesThreshold } from "./pivoting";

enum Step {
  /** The panels: F's entries, and the children's. */
  Assemble = 0,
  /** One block of columns of L and Uᵀ, in the pivot rows below its diagonal block. */
  PivotRows = 1,
  /** L and Uᵀ in the border rows. */
  BorderRows = 2,
  /** The contribution block: −L·U, and the rest of the children's entries. */
  Contribute = 3,
}

/** The groups or strips in a piece, and the groups in a block of pivots. */
const PIECE = 8;

/** A front with fewer rows is over before another thread could help. */
const LEAST_SHARED_ORDER = 96;

/** Groups `firstGroup` to `lastGroup` − 1 of L and Uᵀ in strips `first` to `last` − 1. */
function substitute<T>(front: Front, firstGroup: i32, lastGroup: i32, first: i32, last: i32, tile: usize): void {
  for (let group = firstGroup; group < lastGroup; group++) substituteGroup<T>(front.lower, group, first, last, tile);
  if (front.factor.symmetric) return;
  for (let group = firstGroup; group < lastGroup; group++) substituteGroup<T>(front.upper, group, first, last, tile);
}

function assemble<T extends number>(front: Front, first: i32, last: i32, sink: usize): void {
  const start = <usize>entriesBeforeGroup(front.order, first) * sizeof<T>();
  const length = <usize>entriesBeforeGroup(front.order, last) * sizeof<T>() - start;
  clear(front.lower.F + start, length);
  if (!front.factor.symmetric) clear(front.upper.F + start, length);
  assembleEntries<T>(front, 4 * first, 4 * last);
  for (let triangle = 0; triangle < front.triangles; triangle++) {
    addChildren<T>(front, triangle, 4 * first, 4 * last, sink);
  }
}

function contribute<T extends number>(front: Front, first: i32, last: i32, sink: usize): void {
  const groups = front.split >> 2;
  const strips = (front.order >> 2) - groups;
  for (let triangle = 0; triangle < front.triangles; triangle++) {
    const system = triangle === 0 ? front.lower : front.upper;
    const A = stripAddress<T>(system.X, front.pivots, groups);
    const B = stripAddress<T>(system.T, front.pivots, groups);
    const block = front.node.block + <usize>triangle * front.blockBytes;
    negatedLowerProduct<T>(block, A, B, strips, front.pivots, first - groups, last - groups);
    addChildren<T>(front, triangle, 4 * first, 4 * last, sink);
  }
}

/** The strips or groups of a step begin here, and end at `stepEnd`. `group` is the first of a block of pivots. */
// @inline
function stepStart(front: Front, step: Step, group: i32): i32 {
  return step === Step.Assemble ? 0 : step === Step.PivotRows ? group + PIECE : front.split >> 2;
}

// @inline
function stepEnd(front: Front, step: Step): i32 {
  return (step <= Step.PivotRows ? front.split : front.order) >> 2;
}

/** Does one piece of a step of `front`, in the memory of the thread that owns `own`. */
function doPiece<T extends number>(own: Front, front: Front, step: Step, group: i32, piece: i32): void {
  const first = stepStart(front, step, group) + piece * PIECE;
  const last = min(first + PIECE, stepEnd(front, step));
  if (step === Step.Assemble) assemble<T>(front, first, last, own.spare);
  else if (step === Step.PivotRows) substitute<T>(front, group, group + PIECE, first, last, own.tile);
  else if (step === Step.BorderRows) substitute<T>(front, 0, front.split >> 2, first, last, own.tile);
  else contribute<T>(front, first, last, own.spare);
  if (front.order >= 1024) heartbeat();
}

/** Takes pieces from the board while there are any. Returns how many it did, or CLOSED. */
export function help<T extends number>(own: Front, board: Board): i32 {
  let done = 0;
  let piece = claimPiece(board);
  for (; piece >= 0; piece = claimPiece(board), done++) {
    doPiece<T>(own, board.front, board.step, board.group, piece);
    finishPiece(board);
  }
  return piece === CLOSED ? CLOSED : done;
}

function runStep<T extends number>(front: Front, board: Board | null, step: Step, group: i32): void {
  const pieces = (stepEnd(front, step) - stepStart(front, step, group) + PIECE - 1) / PIECE;
  if (board && pieces > 1 && front.order >= LEAST_SHARED_ORDER) {
    post(board, front, step, group, pieces);
    help<T>(front, board);
    awaitPieces(board);
  } else for (let piece = 0; piece < pieces; piece++) doPiece<T>(front, front, step, group, piece);
}

/** Eliminates one block of pivots within the pivot rows. The panels are only read, so it can be done again. */
function eliminateBlock<T extends number>(front: Front, board: Board | null, first: i32): void {
  const last = min(first + PIECE, front.split >> 2);
  const perturbedPivots = front.perturbedPivots;
  const negativePivots = front.negativePivots;
  for (let group = first; group < last; group++) {
    factorDiagonalTile<T>(front, group);
    if (group + 1 < last) substitute<T>(front, group, group + 1, group + 1, last, front.tile);
  }
  runStep<T>(front, board, Step.PivotRows, first);
  if (front.threshold === 0 || passesThreshold<T>(front, first, last)) return;
  front.perturbedPivots = perturbedPivots;
  front.negativePivots = negativePivots;
  for (let pivot = 4 * first; pivot < 4 * last; pivot++) eliminateWithPivoting<T>(front, pivot);
  heartbeat();
}

/** Assembles and eliminates an open front, alone or with the threads that watch `board`. */
export function eliminateFront<T extends number>(front: Front, board: Board | null): void {
  // The sink of the extend-add must not hold subnormal numbers.
  clear(front.spare, bytes<T>(front.order));
  runStep<T>(front, board, Step.Assemble, 0);
  for (let group = 0; group < front.split >> 2; group += PIECE) eliminateBlock<T>(front, board, group);
  runStep<T>(front, board, Step.BorderRows, 0);
  runStep<T>(front, board, Step.Contribute, 0);
}
