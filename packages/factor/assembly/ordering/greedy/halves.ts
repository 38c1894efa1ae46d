// Most of a greedy ordering's time goes into its many small pivots, which have only local effects. So a search cuts the
// graph along a seam, and each half takes its own small pivots, on a thread of its own if there is one. The seam's
// neighbours are no pivots meanwhile. So the seam is in no element, and neither half writes what the other reads.
//
// The seam need not be a good separator. The halves stop while their elements are still small, and from there on it
// is ordered like any other part of the graph.
import { heartbeat } from "@spal/kernels/assembly/team";
import { copy, fill, Ints, NONE, takeCopy, takeFilled } from "../../symbolic/memory";
import { reachNeighbours } from "../dissection/breadth-first";
import { FIRST, SECOND, SEPARATOR } from "../dissection/level";
import { gatherVertices } from "../dissection/pieces";
import { Graph } from "../graph/graph";
import { BUCKETS } from "./queue";
import { createVariable, FROZEN, HASH_SLOTS } from "./quotient-graph";
import { eliminatePivot, enqueue, Run } from "./run";

/** A graph with fewer edges is ordered before a second thread could help. */
const LEAST_EDGES = 40_000;
/** A seam with more than one in so many vertices leaves too little to the halves. */
const WIDEST_SEAM = 10;
/** The search starts from the first vertices, one in so many. */
const SEEDS = 8;
/** A half stops at a pivot of a higher degree. Going on would save little time, and add to the fill along the seam. */
const SMALL_DEGREE = 64;

@unmanaged
export class Halves {
  source: Graph;
  /** [size]: FIRST, SECOND, or SEPARATOR on the seam. */
  side: Ints;
  /** [size]: the vertices in the order of the search: the first half, and from `firstSize` to `seamEnd` − 1 the seam. */
  reached: Ints;
  /** 0 until a thread has taken on the search. */
  claimed: i32;
  firstSize: i32;
  /** 0 if the graph is not worth cutting. */
  seamEnd: i32;
  first: Run;
  second: Run;
  /** The counts that both runs start from. */
  remaining: i32;
  waiting: i32;
}

/**
 * Searches until it has passed half of the vertices. Setting out from many makes the seam follow the numbering, and run
 * straight through a grid. A numbering at random, in which the halves would fight over cache lines, gives no seam.
 */
export function findSeam(halves: Halves): void {
  const source = halves.source;
  const size = source.size;
  const side = halves.side;
  const reached = halves.reached;
  if (source.start[size] < LEAST_EDGES) return;
  const connected = gatherVertices(source, reached, side);
  fill(side, size, 0);
  for (let k = connected / SEEDS; k < connected; k++) side[reached[k]] = NONE;
  let next = 0;
  let queued = connected / SEEDS;
  for (let root = 0; next < connected >> 1; ) {
    if (next === queued) {
      while (side[root] !== NONE) root++;
      side[root] = 0;
      reached[queued++] = root;
    }
    for (const end = queued; next < end; next++) queued = reachNeighbours(source, reached[next], side, reached, queued);
  }
  if (queued - next > connected / WIDEST_SEAM) return;
  fill(side, size, SECOND);
  for (let k = 0; k < next; k++) side[reached[k]] = FIRST;
  halves.firstSize = next;
  halves.seamEnd = queued;
}

/** Freezes the seam, and gives the second half a run of its own, whose lists follow those of the first. */
export function forkHalves(halves: Halves): bool {
  if (halves.seamEnd === 0) return false;
  const source = halves.source;
  const first = halves.first;
  const stage = first.graph.stage;
  const size = halves.firstSize;
  let edges = 0;
  let variables = 0;
  for (let k = 0; k < size; k++) {
    edges += source.degree(halves.reached[k]);
    variables += i32(first.graph.weight[halves.reached[k]] > 0);
  }
  for (let k = size; k < halves.seamEnd; k++) {
    const v = halves.reached[k];
    halves.side[v] = SEPARATOR;
    createVariable(first.graph, source, v);
    for (let n = 0; n < source.degree(v); n++) stage[source.neighbours(v)[n]] |= FROZEN;
  }

  const second = takeCopy(first);
  halves.second = second;
  second.graph = takeCopy(first.graph);
  second.queue = takeCopy(first.queue);
  second.partners = takeCopy(first.partners);
  second.skeleton = takeCopy(first.skeleton);
  second.graph.withHash = takeFilled(HASH_SLOTS, NONE);
  second.queue.firstBucket += BUCKETS;
  second.order = first.order.from(variables);
  second.pivots = first.pivots.from(variables);
  second.skeleton.stars = first.skeleton.stars.from(first.skeleton.length + (edges >> 1) + 2 * size);
  second.skeleton.length = 0;
  second.graph.pool = first.graph.pool.from(edges + 2 * size);
  first.poolFull = edges + size;
  second.poolFull -= first.poolFull;
  halves.remaining = first.graph.remaining;
  halves.waiting = first.partners.waiting;
  return true;
}

/** For `runBlocks`, over FIRST and SECOND. */
export function orderHalves(firstHalf: i32, lastHalf: i32, halves: Halves): void {
  for (let half = firstHalf; half < lastHalf; half++) {
    const run = half === FIRST ? halves.first : halves.second;
    run.queue.clear();
    for (let k = 0, size = halves.source.size; k < size; k++) {
      // Ties are broken from the outer end of each half, which keeps the subdomains of a grid in line with its boundary.
      const v = half === FIRST ? k : size - 1 - k;
      if (halves.side[v] !== half) continue;
      createVariable(run.graph, halves.source, v);
      enqueue(run.graph, run.queue, v);
    }
    while (run.queue.count > 0) {
      const pivot = run.queue.pop();
      if (run.graph.nodes[pivot].degree > SMALL_DEGREE) break;
      eliminatePivot(run, pivot);
      if (run.pivotCount % 1024 === 0) heartbeat();
    }
  }
}

/** Appends the second run to the first, and thaws the seam. */
export function joinHalves(halves: Halves): void {
  const first = halves.first;
  const second = halves.second;
  const graph = first.graph;
  const skeleton = first.skeleton;
  copy(first.order.from(first.ordered), second.order, second.ordered);
  copy(first.pivots.from(first.pivotCount), second.pivots, second.pivotCount);
  copy(skeleton.stars.from(skeleton.length), second.skeleton.stars, second.skeleton.length);
  first.ordered += second.ordered;
  first.pivotCount += second.pivotCount;
  skeleton.length += second.skeleton.length;
  graph.poolUsed = first.poolFull + halves.firstSize + second.graph.poolUsed;
  first.poolFull += second.poolFull;
  graph.visit = min(graph.visit, second.graph.visit);
  graph.remaining += second.graph.remaining - halves.remaining;
  first.partners.waiting += second.partners.waiting - halves.waiting;
  for (let v = 0; v < halves.source.size; v++) graph.stage[v] &= ~FROZEN;
}
