// Runs one step of a front's elimination, which is made of independent pieces, on one thread or on several.
import { heartbeat } from "@spal/kernels/assembly/team";
import { assemblePanels } from "./assemble";
import { Front } from "./front";
import { countLeftLookingPieces, doLeftLookingPiece } from "./left-looking-steps";
import { countRightLookingPieces, doRightLookingPiece } from "./right-looking-steps";
import { awaitPieces, CLOSED, claimPiece, finishPiece, post, SharedStep, Step } from "./shared-step";

/** The columns in a piece of the panels' assembly: they stay in cache from one child to the next. */
const ASSEMBLED_COLUMNS = 32;
/** A front with more rows shows signs of life as it goes. */
const LEAST_LONG_ORDER = 1024;

function countPieces(front: Front, step: Step, group: i32, threads: i32): i32 {
  if (step === Step.Assemble) return (front.split + ASSEMBLED_COLUMNS - 1) / ASSEMBLED_COLUMNS;
  return front.node.blocked
    ? countRightLookingPieces(front, step)
    : countLeftLookingPieces(front, step, group, threads);
}

function doPiece<T extends number>(own: Front, front: Front, step: Step, group: i32, piece: i32, pieces: i32): void {
  if (step === Step.Assemble) {
    const first = piece * ASSEMBLED_COLUMNS;
    assemblePanels<T>(front, first, min(first + ASSEMBLED_COLUMNS, front.split), own.spare);
  } else if (front.node.blocked) doRightLookingPiece<T>(own, front, step, piece);
  else doLeftLookingPiece<T>(own, front, step, group, piece, pieces);
  if (front.order >= LEAST_LONG_ORDER) heartbeat();
}

/** Takes pieces of the shared step while there are any. Returns how many it did, or CLOSED. */
export function help<T extends number>(own: Front, shared: SharedStep): i32 {
  let done = 0;
  let piece = claimPiece(shared);
  for (; piece >= 0; piece = claimPiece(shared), done++) {
    doPiece<T>(own, shared.front, shared.step, shared.group, piece, shared.pieces);
    finishPiece(shared);
  }
  return piece === CLOSED ? CLOSED : done;
}

/** `group` is the first of a left-looking front's block of pivots. */
export function runStep<T extends number>(front: Front, shared: SharedStep | null, step: Step, group: i32): void {
  const pieces = countPieces(front, step, group, shared ? shared.threads : 1);
  if (shared && pieces > 1) {
    post(shared, front, step, group, pieces);
    help<T>(front, shared);
    awaitPieces(shared);
    return;
  }
  for (let piece = 0; piece < pieces; piece++) doPiece<T>(front, front, step, group, piece, pieces);
}
