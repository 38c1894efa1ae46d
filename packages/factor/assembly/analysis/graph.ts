import { Ints } from "./memory";

/** An undirected graph without loops. Each edge is listed at both its ends, in no particular order. */
@unmanaged
export class Graph {
  size: i32;
  /** [size + 1]: the neighbours of v are adjacent[start[v]] to adjacent[start[v + 1] − 1]. */
  start: Ints;
  adjacent: Ints;
  /** [size]: how many unknowns each vertex stands for. */
  weight: Ints;
}

/** A vertex with more neighbours than this is dense: the orderings leave it out and put it last. */
export function denseDegree(graph: Graph): i32 {
  return max(40, (10 * sqrt(graph.size as f64)) as i32);
}
