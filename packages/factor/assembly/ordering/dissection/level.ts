import { Ints } from "../../symbolic/memory";
import { Graph } from "../graph/graph";

/** A graph in the hierarchy from a piece of the mesh down to its coarsest form. */
@unmanaged
export class Level extends Graph {
  /** Parallel to `adjacent`: how many edges of the finest level each stands for. Null there. */
  multiplicity: Ints;
  totalWeight: i32;
}

// Where a vertex is. No edge joins the two halves.
export const FIRST = 0;
export const SECOND = 1;
export const SEPARATOR = 2;

let seed: u32 = 0;

/** Every piece starts the sequence anew, so its result does not depend on the thread or on earlier pieces. */
export function restartRandom(from: i32): void {
  seed = from;
}

export function randomBelow(limit: i32): i32 {
  seed = seed * 1664525 + 1013904223;
  return i32((u64(seed) * u64(limit)) >> 32);
}
