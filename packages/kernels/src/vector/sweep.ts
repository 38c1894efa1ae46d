// A kernel that visits twenty vectors within one block reads 4 KiB of each at a time, too little for the prefetcher.
// A lone thread, such as that of an MPI rank, has no blocks to share out. So it takes a few of the vectors at a time
// through a stretch of blocks, over which the vector that they have in common stays in cache. The bits are the same.
import { runRange } from "../runtime/control";
import type { BlockOperation } from "./operation";

/** The blocks in a stretch. */
export const STRETCH = 32;

/** An operation that is run a stretch at a time. */
export interface Sweep extends BlockOperation {
  readonly sweeps: true;
}

export const isSweep = (operation: BlockOperation): boolean => "sweeps" in operation;

export function runStretches(blocks: number, operations: readonly BlockOperation[]): void {
  for (let first = 0; first < blocks; first += STRETCH) {
    runRange(operations, operations.length, first, Math.min(first + STRETCH, blocks), 0, 0);
  }
}
