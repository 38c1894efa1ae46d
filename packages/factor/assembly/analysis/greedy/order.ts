// Greedy orderings: always eliminate the variable with the least approximate degree, or the least approximate
// fill per unknown (Rothberg and Eisenstat, 1998).
import { denseDegree, Graph } from "../graph";
import { copy, Ints, NONE, take, takeBytes, takeFilled } from "../memory";
import { formElement, measureElements, mergeIndistinguishable, updateNeighbours } from "./eliminate";
import { Queue } from "./queue";
import { NODE_BYTES, Nodes, QuotientGraph } from "./quotient-graph";

let byFill = false;
let variant = 2;
export function tune(v: i32): void {
  variant = v;
}

/** For a variable with `degree` neighbours, `clique` of them in its newest element. */
// @inline
function score(degree: i32, clique: i32, joined: f32, weight: i32): f32 {
  const d = degree as f32;
  if (!byFill) return d;
  const c = clique as f32;
  let fill = d * (d - 1) - c * (c - 1);
  if (variant & 1) fill -= joined;
  fill = max<f32>(fill, 0);
  const w = weight as f32;
  const kind = (variant >> 1) & 3;
  return kind === 0 ? fill / w : kind === 1 ? fill / (w + 1) : kind === 2 ? fill / sqrt(w) : fill;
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
    const node = nodes[v];
    const clique = element.degree - own;
    node.degree = min(min(node.degree, node.outside) + clique, graph.remaining - own);
    if (node.stage === element.stage) queue.insert(v, score(node.degree, clique, node.joined, own));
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

export function createVariable(graph: QuotientGraph, source: Graph, lists: Ints, v: i32, stage: i32): void {
  const node = graph.nodes[v];
  const weight = graph.weight;
  const from = source.start[v];
  const length = source.start[v + 1] - from;
  const neighbours = source.adjacent.from(from);
  const list = lists.from(from);
  let degree = 0;
  for (let k = 0; k < length; k++) {
    list[k] = neighbours[k];
    degree += weight[neighbours[k]];
  }
  node.list = list;
  node.length = length;
  node.elements = 0;
  node.degree = degree;
  node.stamp = NONE;
  node.bucket = NONE;
  node.nextMerged = NONE;
  node.lastMerged = v;
  node.stage = stage;
  graph.remaining += weight[v];
}

export function enqueue(graph: QuotientGraph, queue: Queue, v: i32, stage: i32): void {
  const node = graph.nodes[v];
  if (node.stage === stage && graph.weight[v] > 0) queue.insert(v, score(node.degree, 0, 0, graph.weight[v]));
}

/** Eliminates the best variable, appends it and its followers to the order at `ordered`, and returns the new length. */
export function eliminateNext(graph: QuotientGraph, queue: Queue, order: Ints, ordered: i32): i32 {
  const pivot = queue.pop();
  formElement(graph, pivot);
  measureElements(graph, queue, pivot);
  updateNeighbours(graph, pivot);
  mergeIndistinguishable(graph, pivot);
  rescoreNeighbours(graph, queue, pivot);
  for (let v = pivot; v !== NONE; v = graph.nodes[v].nextMerged) order[ordered++] = v;
  return ordered;
}

const HASH_SLOTS = 2048;

/**
 * Writes the vertices to `order`. With `stages` > 1, all of stage[v] = 0 come first, then those of stage 1, and
 * so on. Scratch: 21·size + 2·edges + 10,400 words.
 */
export function orderGreedily(source: Graph, minimumFill: bool, stages: i32, stage: Ints, order: Ints): void {
  byFill = minimumFill;
  const size = source.size;
  const edges = source.start[size];
  const graph = changetype<QuotientGraph>(takeBytes(offsetof<QuotientGraph>()));
  graph.nodes = changetype<Nodes>((takeBytes(NODE_BYTES * (size + 1)) + NODE_BYTES - 1) & ~(NODE_BYTES - 1));
  graph.weight = take(size);
  graph.remaining = 0;
  graph.withHash = takeFilled(HASH_SLOTS, NONE);
  graph.hashMask = HASH_SLOTS - 1;
  graph.visit = NONE;
  const queue = Queue.create(graph.nodes);
  const pivots = take(size);
  const lists = take(edges);
  // Live elements never list more than the graph did, and a new one lists fewer than `size`.
  const poolFull = edges + size;
  graph.pool = take(poolFull + size);
  graph.poolUsed = 0;

  const dense = denseDegree(source);
  for (let v = 0, last = size; v < size; v++) {
    const isDense = source.start[v + 1] - source.start[v] > dense;
    graph.weight[v] = isDense ? 0 : source.weight[v];
    if (isDense) order[--last] = v;
  }
  for (let v = 0; v < size; v++) createVariable(graph, source, lists, v, stages > 1 ? stage[v] : 0);
  for (let current = 0, ordered = 0, count = 0; current < stages; current++) {
    if (variant & 8) for (let v = 0; v < size; v++) enqueue(graph, queue, v, current);
    else for (let v = size - 1; v >= 0; v--) enqueue(graph, queue, v, current);
    while (queue.count > 0) {
      if (graph.poolUsed > poolFull) compactPool(graph, pivots, count);
      const first = ordered;
      ordered = eliminateNext(graph, queue, order, ordered);
      pivots[count++] = order[first];
    }
  }
}
