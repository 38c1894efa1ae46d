// Most edges of the graph are redundant once an order is known, as they would be filled in anyway. The others are
// those that each pivot still lists when its turn comes. They form a far smaller graph with the same factor.

import { fill, Ints } from "../../symbolic/memory";
import { Graph } from "../graph/graph";
import { QuotientGraph } from "./quotient-graph";

/** Stars, one after another: a centre, its number of edges, and their other ends. */
@unmanaged
export class Skeleton {
  /** [¾·edges + 2·size]. They take at most edges / 2 + 2·size, but two halves leave a gap between theirs. */
  stars: Ints;
  length: i32;

  /** Where to write the other ends of the next star. */
  // @inline
  open(): Ints {
    return this.stars.from(this.length + 2);
  }

  // @inline
  close(centre: i32, edges: i32): void {
    this.stars[this.length] = centre;
    this.stars[this.length + 1] = edges;
    this.length += edges + 2;
  }
}

export function recordPivot(skeleton: Skeleton, graph: QuotientGraph, pivot: i32): void {
  const node = graph.nodes[pivot];
  const nextMerged = graph.nextMerged;
  const ends = skeleton.open();
  let edges = 0;
  for (let k = node.elements; k < node.length; k++) {
    const v = node.list[k];
    if (graph.weight[v] === 0) continue;
    ends[edges++] = v;
    for (let w = nextMerged[v]; w !== v; w = nextMerged[w]) ends[edges++] = w;
  }
  skeleton.close(pivot, edges);
}

/** A vertex that is set aside, with weight 0, keeps all its edges. One between two such is recorded at the later. */
export function recordAside(skeleton: Skeleton, graph: QuotientGraph, source: Graph, v: i32): void {
  const neighbours = source.neighbours(v);
  const ends = skeleton.open();
  let edges = 0;
  for (let k = 0; k < source.degree(v); k++) {
    if (neighbours[k] < v || graph.weight[neighbours[k]] > 0) ends[edges++] = neighbours[k];
  }
  skeleton.close(v, edges);
}

/** Counts the star at `at` into `start`, or else files its edges from the ends of their lists. Returns the next star. */
export function visitStar(stars: Ints, at: i32, graph: Graph, counting: bool): i32 {
  const start = graph.start;
  const adjacent = graph.adjacent;
  const centre = stars[at];
  const edges = stars[at + 1];
  const ends = stars.from(at + 2);
  if (counting) {
    start[centre] += edges;
    for (let k = 0; k < edges; k++) start[ends[k]]++;
  } else {
    const own = start[centre] - edges;
    start[centre] = own;
    for (let k = 0; k < edges; k++) {
      adjacent[own + k] = ends[k];
      adjacent[--start[ends[k]]] = centre;
    }
  }
  return at + 2 + edges;
}

/** Replaces the edges of the graph by those of its skeleton. */
export function adoptSkeleton(graph: Graph, skeleton: Skeleton): void {
  fill(graph.start, graph.size + 1, 0);
  for (let at = 0; at < skeleton.length; ) at = visitStar(skeleton.stars, at, graph, true);
  for (let v = 0; v < graph.size; v++) graph.start[v + 1] += graph.start[v];
  for (let at = 0; at < skeleton.length; ) at = visitStar(skeleton.stars, at, graph, false);
}
