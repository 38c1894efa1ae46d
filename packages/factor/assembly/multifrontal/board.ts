// How the thread that leads a large front shares one step of it with whichever threads are free.
import { stall } from "@spal/kernels/assembly/team";
import { Front } from "./front";

@unmanaged
export class Board {
  /** The step. Read these only while holding a piece, since the leader does not move on until all are finished. */
  front: Front;
  step: i32;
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
function unclaimedOf(board: Board): usize {
  return changetype<usize>(board) + offsetof<Board>("unclaimed");
}

// @inline
function finishedOf(board: Board): usize {
  return changetype<usize>(board) + offsetof<Board>("finished");
}

export function post(board: Board, front: Front, step: i32, group: i32, pieces: i32): void {
  board.front = front;
  board.step = step;
  board.group = group;
  board.pieces = pieces;
  board.finished = 0;
  atomic.store<i32>(unclaimedOf(board), pieces);
}

/** Takes the lowest piece that is left, or returns NONE or CLOSED. */
export function claimPiece(board: Board): i32 {
  let left = atomic.load<i32>(unclaimedOf(board));
  while (left > 0) {
    const seen = atomic.cmpxchg<i32>(unclaimedOf(board), left, left - 1);
    if (seen === left) return board.pieces - left;
    left = seen;
  }
  return left === CLOSED ? CLOSED : NONE;
}

export function finishPiece(board: Board): void {
  atomic.add<i32>(finishedOf(board), 1);
}

export function awaitPieces(board: Board): void {
  for (let looks = 0; atomic.load<i32>(finishedOf(board)) !== board.pieces; looks++) stall(looks);
}

export function close(board: Board): void {
  atomic.store<i32>(unclaimedOf(board), CLOSED);
}
