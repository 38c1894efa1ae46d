// The quotient graph of a partly eliminated matrix (George and Liu). An eliminated vertex lives on as an element,
// which stands for the clique of its neighbours; the others are variables. Storage never exceeds the original graph's.

import { Ints, NONE, take, takeFilled, takeRecord } from "../../symbolic/memory";
import { Graph } from "../graph/graph";

/** A variable, or the element that it became. Half a cache line. */
@unmanaged
export class Node {
  /** A variable lists its elements and then the variables that share none with it. An element lists its variables. */
  list: Ints;
  length: i32;
  /** How many of a variable's list are elements. An element: the `degree` that it was formed with. */
  elements: i32;
  /** A variable: an upper bound on the weight of its neighbours. An element: its variables' weight, 0 once absorbed. */
  degree: i32;
  /** The pivot for which an element's `outside` was computed, or the stamp of some other visit. At last, its absorber. */
  stamp: i32;
  /** The weight outside the pivot's element: of an element's variables, or of a variable's neighbours. */
  outside: i32;
  /** Links in the queue. Out of the queue, `previous` is the hash of the list and `next` links similar hashes. */
  next: i32;
  previous: i32;
}

export const NODE_BYTES: usize = 32;

@unmanaged
export class Nodes {
  [key: number]: Node;

  // @inline
  @operator("[]")
  get(index: i32): Node {
    return changetype<Node>(changetype<usize>(this) + (index as usize) * NODE_BYTES);
  }
}

export const HASH_SLOTS = 2048;

/** Added to the stage of a multiplier while it waits for a partner. */
export const WAITING = 1 << 30;
/** Added to the stage of a variable on or beside the seam, while the halves are ordered. See halves.ts. */
export const FROZEN = 1 << 29;

@unmanaged
export class QuotientGraph {
  nodes: Nodes;
  /** Unknowns in each variable: negated while it is in the pivot's element, and 0 for whatever is not a variable. */
  weight: Ints;
  /** The weight of all variables. */
  remaining: i32;
  /** Variables of a lower stage are eliminated first. Only those of the current stage are in the queue. */
  stage: Ints;
  currentStage: i32;
  /** 1 to score by fill, and 0 by degree. */
  byFill: i32;
  /** How many of the pivot's neighbours are WAITING. */
  waitingNeighbours: i32;
  /** The vertices that are eliminated with a variable form a ring through it. */
  nextMerged: Ints;
  /** The lists of the elements, in the order of elimination. */
  pool: Ints;
  poolUsed: i32;
  /** [HASH_SLOTS]: the first variable with each hash, NONE between pivots. */
  withHash: Ints;
  /** Counts down from −2, so that it never equals a pivot. */
  visit: i32;

  /** Dense vertices are left out. The variables are still to be created. */
  static create(nodes: Nodes, source: Graph, stage: Ints, poolCapacity: i32): QuotientGraph {
    const graph = takeRecord<QuotientGraph>();
    graph.nodes = nodes;
    graph.weight = take(source.size);
    const dense = source.denseDegree();
    graph.remaining = 0;
    for (let v = 0; v < source.size; v++) {
      graph.weight[v] = source.degree(v) > dense ? 0 : source.weight[v];
      graph.remaining += graph.weight[v];
    }
    graph.stage = stage;
    graph.currentStage = 0;
    graph.nextMerged = take(source.size);
    graph.withHash = takeFilled(HASH_SLOTS, NONE);
    graph.visit = NONE;
    graph.pool = take(poolCapacity);
    graph.poolUsed = 0;
    return graph;
  }

  // @inline
  merge(leader: i32, follower: i32): void {
    const next = this.nextMerged;
    const afterLeader = next[leader];
    next[leader] = next[follower];
    next[follower] = afterLeader;
    this.weight[follower] = 0;
  }
}

/** The variable works on the source's own list. */
export function createVariable(graph: QuotientGraph, source: Graph, v: i32): void {
  const node = graph.nodes[v];
  const weight = graph.weight;
  const list = source.neighbours(v);
  const length = source.degree(v);
  let degree = 0;
  for (let k = 0; k < length; k++) degree += weight[list[k]];
  node.list = list;
  node.length = length;
  node.elements = 0;
  node.degree = degree;
  node.stamp = NONE;
  graph.nextMerged[v] = v;
}
