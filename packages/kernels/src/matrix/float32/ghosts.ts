// For work on a matrix whose rows may be divided among processes. In one process, all of it comes to nothing.
import { heap } from "../../runtime/heap";
import type { Workspace } from "../../runtime/workspace";
import type { Float32Matrix } from "./float32-matrix";

/** An entry for each column of A, from the own entries x, for a kernel that reads x by column. It may be x itself. */
export function withGhosts(owner: Workspace, A: Float32Matrix, x: number, entryBytes = 4): number {
  if (A.ghosts === undefined) return x;
  const bytes = entryBytes * A.columns;
  const [copy, extended] = [owner.allocate(bytes), A.ghosts.extend(x, entryBytes)];
  heap.u8(copy, bytes).set(heap.u8(extended, bytes));
  return copy;
}

/**
 * For work that stays within a process: a square A with the rows of its ghosts as well, as far as they reach its
 * columns. It shares the memory of A.
 */
export const withOverlap = (owner: Workspace, A: Float32Matrix): Float32Matrix =>
  A.ghosts?.algebra.withOverlap(owner, A) ?? A;
