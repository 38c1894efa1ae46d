// The quotient graph of a partly eliminated matrix (George and Liu). An eliminated vertex lives on as an element,
// which stands for the clique of its neighbours; the others are variables. Storage never exceeds the original graph's.
import { Ints } from "../memory";

/** A variable, or the element that it became. One cache line. */
@unmanaged
export class Node {
  /** A variable lists its elements and then the variables that share none with it. An element lists its variables. */
  list: Ints;
  length: i32;
  /** How many of a variable's list are elements. */
  elements: i32;
  /** A variable: an upper bound on the weight of its neighbours. An element: its variables' weight, 0 once absorbed. */
  degree: i32;
  /** The pivot for which `outside` was computed, or some other visit's stamp. */
  stamp: i32;
  /** An element: the weight of its variables outside the pivot's element. A variable: that of its neighbours. */
  outside: i32;
  /** Pairs of a variable's neighbours that its older elements already join. */
  joined: f32;
  hash: i32;
  /** Links within a bucket of the queue. While a variable is out of the queue, `next` links equal hashes. */
  next: i32;
  previous: i32;
  /** NONE while out of the queue. */
  bucket: i32;
  /** The chain of vertices that are eliminated with this one. */
  nextMerged: i32;
  lastMerged: i32;
  /** Variables of a lower stage are eliminated first. */
  stage: i32;
}

@unmanaged
export class Nodes {
  [key: number]: Node;

  // @inline
  @operator("[]")
  get(index: i32): Node {
    return changetype<Node>(changetype<usize>(this) + ((index as usize) << 6));
  }
}

export const NODE_BYTES: usize = 64;

@unmanaged
export class QuotientGraph {
  nodes: Nodes;
  /** Unknowns in each variable: negated while it is in the pivot's element, and 0 for whatever is not a variable. */
  weight: Ints;
  /** The weight of all variables. */
  remaining: i32;
  /** The lists of the elements, in the order of elimination. */
  pool: Ints;
  poolUsed: i32;
  /** First variable with each hash, NONE between pivots. */
  withHash: Ints;
  hashMask: i32;
  /** Counts down from −2, so that it never equals a pivot. */
  visit: i32;

  /** Makes `follower`, and all that follow it, follow `leader` in the order. */
  // @inline
  merge(leader: i32, follower: i32): void {
    const nodes = this.nodes;
    nodes[nodes[leader].lastMerged].nextMerged = follower;
    nodes[leader].lastMerged = nodes[follower].lastMerged;
    this.weight[follower] = 0;
  }
}
