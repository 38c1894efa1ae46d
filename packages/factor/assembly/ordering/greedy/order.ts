// Greedy orderings: always eliminate the variable with the least approximate degree, or the least approximate
// fill per unknown (Rothberg and Eisenstat, 1998).

import { copy, fill, Ints, take, takeRecord } from "../../symbolic/memory";
import { Graph } from "../graph/graph";
import { Groups } from "../graph/groups";
import { Pattern } from "../graph/pattern";
import { formElement, measureElements, mergeIndistinguishable, updateNeighbours } from "./eliminate";
import { holdMultipliers, Partners, releaseMultipliers } from "./partners";
import { Queue } from "./queue";
import { createVariable, QuotientGraph } from "./quotient-graph";
import { recordAside, recordPivot, Skeleton } from "./skeleton";

@unmanaged
class Run {
  graph: QuotientGraph;
  queue: Queue;
  partners: Partners;
  skeleton: Skeleton;
  order: Ints;
  ordered: i32;
  /** The pivots so far, which are the elements in the order of the pool. */
  pivots: Ints;
  pivotCount: i32;
  poolFull: i32;
}

let byFill = false;

/** For a variable with `degree` neighbours, `clique` of them already joined by its newest element. */
// @inline
function score(degree: i32, clique: i32, weight: i32): f32 {
  if (!byFill) return f32(degree);
  // Twice the fill, over weight^¾: the plain fill is unfair to heavy variables, and the mean fill favours them.
  const root = sqrt(f32(weight));
  return (f32(degree - clique) * (f32(degree) + f32(clique) - 1)) / (root * sqrt(root));
}

/** Scores the pivot's neighbours anew, and closes its element. */
export function rescoreNeighbours(graph: QuotientGraph, queue: Queue, pivot: i32): void {
  const nodes = graph.nodes;
  const weight = graph.weight;
  const element = nodes[pivot];
  const members = element.list;
  let kept = 0;
  for (let m = 0, count = element.length; m < count; m++) {
    const v = members[m];
    const own = -weight[v];
    if (own === 0) continue;
    weight[v] = own;
    members[kept++] = v;
    const clique = element.degree - own;
    const degree = min(nodes[v].outside + clique, graph.remaining - own);
    nodes[v].degree = degree;
    if (graph.stage[v] === graph.currentStage) queue.insert(v, score(degree, clique, own));
  }
  element.length = kept;
  graph.poolUsed += kept;
}

/** Closes the gaps that absorbed elements have left in the pool. */
function compactPool(graph: QuotientGraph, pivots: Ints, count: i32): void {
  graph.poolUsed = 0;
  for (let k = 0; k < count; k++) {
    const element = graph.nodes[pivots[k]];
    if (element.degree === 0) continue;
    const target = graph.pool.from(graph.poolUsed);
    copy(target, element.list, element.length);
    element.list = target;
    graph.poolUsed += element.length;
  }
}

export function enqueue(graph: QuotientGraph, queue: Queue, v: i32): void {
  const weight = graph.weight[v];
  if (graph.stage[v] === graph.currentStage && weight > 0) queue.insert(v, score(graph.nodes[v].degree, 0, weight));
}

/** Eliminates the best variable, and appends it and its followers to the order. */
export function eliminateNext(run: Run): void {
  const graph = run.graph;
  if (graph.poolUsed > run.poolFull) compactPool(graph, run.pivots, run.pivotCount);
  const pivot = run.queue.pop();
  recordPivot(run.skeleton, graph, pivot);
  formElement(graph, pivot);
  measureElements(graph, run.queue, pivot);
  updateNeighbours(graph, pivot);
  if (run.partners.waiting > 0) releaseMultipliers(run.partners, graph, pivot);
  mergeIndistinguishable(graph, pivot);
  rescoreNeighbours(graph, run.queue, pivot);
  run.pivots[run.pivotCount++] = run.order[run.ordered++] = pivot;
  for (let v = graph.nextMerged[pivot]; v !== pivot; v = graph.nextMerged[v]) run.order[run.ordered++] = v;
}

function eliminateStage(run: Run, size: i32, stage: i32): void {
  run.graph.currentStage = stage;
  for (let v = size - 1; v >= 0; v--) enqueue(run.graph, run.queue, v);
  while (run.queue.count > 0) eliminateNext(run);
}

/** The vertices that are not in the graph end the order, multipliers last. */
function placeAside(run: Run, source: Graph): void {
  for (let v = source.size - 1, last = source.size; v >= 0; v--) {
    if (run.graph.weight[v] > 0) continue;
    run.order[--last] = v;
    recordAside(run.skeleton, run.graph, source, v);
  }
}

/**
 * Writes the vertices to `order`: first those with stage[v] = 0, then those of stage 1, and so on, except that a
 * multiplier waits for its partner. `stage` and the graph's lists are used up, and `skeleton` takes their place.
 * Scratch: 13·size + edges + 67,600 words, and what `holdMultipliers` takes.
 */
export function orderGreedily(
  A: Pattern,
  groups: Groups,
  source: Graph,
  minimumFill: bool,
  stages: i32,
  stage: Ints,
  order: Ints,
  skeleton: Skeleton,
): void {
  byFill = minimumFill;
  const size = source.size;
  const run = takeRecord<Run>();
  run.queue = Queue.create(size);
  run.skeleton = skeleton;
  run.order = order;
  run.pivots = take(size);
  run.ordered = run.pivotCount = 0;
  // Live elements never list more than the graph did, and a new one lists fewer than `size`.
  run.poolFull = source.start[size] + size;
  run.graph = QuotientGraph.create(run.queue.nodes, source, stage, run.poolFull + size);
  run.partners = holdMultipliers(A, groups, run.graph, source);
  placeAside(run, source);
  for (let v = 0; v < size; v++) createVariable(run.graph, source, v);

  for (let current = 0; current < stages; current++) eliminateStage(run, size, current);
  if (run.partners.waiting === 0) return;
  // All primal unknowns are gone, so the last multiplier of each component has nothing more to wait for.
  run.partners.waiting = 0;
  fill(stage, size, stages);
  eliminateStage(run, size, stages);
}
