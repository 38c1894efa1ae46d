import { Ints } from "../../symbolic/memory";

/** An undirected graph without loops. Each edge is listed at both its ends, in no particular order. */
@unmanaged
export class Graph {
  size: i32;
  /** [size + 1]: the neighbours of v are adjacent[start[v]] to adjacent[start[v + 1] − 1]. */
  start: Ints;
  adjacent: Ints;
  /** [size]: how many unknowns each vertex stands for. */
  weight: Ints;

  // @inline
  neighbours(v: i32): Ints {
    return this.adjacent.from(this.start[v]);
  }

  // @inline
  degree(v: i32): i32 {
    return this.start[v + 1] - this.start[v];
  }

  /** A vertex with more neighbours than this is dense: the orderings leave it out and put it last. */
  denseDegree(): i32 {
    return max(40, i32(sqrt(f64(this.size)) * 10));
  }
}
