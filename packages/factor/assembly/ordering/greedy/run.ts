// Greedy orderings: always eliminate the variable with the least approximate degree, or the least approximate
// fill per unknown (Rothberg and Eisenstat, 1998).

import { copy, Ints } from "../../symbolic/memory";
import { formElement, measureElements, mergeIndistinguishable, updateNeighbours } from "./eliminate";
import { Partners, releaseMultipliers } from "./partners";
import { Queue } from "./queue";
import { QuotientGraph } from "./quotient-graph";
import { recordPivot, Skeleton } from "./skeleton";

/** An ordering in progress, and all that it writes apart from the nodes of its variables. */
@unmanaged
export class Run {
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

/** For a variable with `degree` neighbours, `clique` of them already joined by its newest element. */
// @inline
function score(graph: QuotientGraph, degree: i32, clique: i32, weight: i32): f32 {
  if (!graph.byFill) return f32(degree);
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
    if (graph.stage[v] === graph.currentStage) queue.insert(v, score(graph, degree, clique, own));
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
  if (graph.stage[v] !== graph.currentStage || weight <= 0) return;
  const node = graph.nodes[v];
  const clique = node.elements > 0 ? graph.nodes[node.list[node.elements - 1]].degree - weight : 0;
  queue.insert(v, score(graph, node.degree, clique, weight));
}

/** Eliminates a variable that has left the queue, and appends it and its followers to the order. */
export function eliminatePivot(run: Run, pivot: i32): void {
  const graph = run.graph;
  if (graph.poolUsed > run.poolFull) compactPool(graph, run.pivots, run.pivotCount);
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
