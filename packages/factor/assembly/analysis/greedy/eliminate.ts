// One elimination in the quotient graph, with the approximate degrees of Amestoy, Davis and Duff (1996).
import { Ints, NONE } from "../memory";
import { Queue } from "./queue";
import { Node, QuotientGraph } from "./quotient-graph";

/** Adds the variables of a list that are not yet in the new element to it, and returns its length. */
// @inline
function collect(list: Ints, length: i32, weight: Ints, members: Ints, count: i32): i32 {
  for (let k = 0; k < length; k++) {
    const v = list[k];
    const own = weight[v];
    members[count] = v;
    count += (own > 0) as i32;
    weight[v] = select(-own, own, own > 0);
  }
  return count;
}

/** Turns the pivot into the element of all its neighbours, which absorbs the elements that it was in. */
export function formElement(graph: QuotientGraph, pivot: i32): void {
  const nodes = graph.nodes;
  const weight = graph.weight;
  const node = nodes[pivot];
  const members = graph.pool.from(graph.poolUsed);
  graph.remaining -= weight[pivot];
  weight[pivot] = 0;
  let count = 0;
  for (let k = 0; k < node.elements; k++) {
    const element = nodes[node.list[k]];
    if (element.degree === 0) continue;
    count = collect(element.list, element.length, weight, members, count);
    element.degree = 0;
  }
  node.length = collect(node.list.from(node.elements), node.length - node.elements, weight, members, count);
  node.list = members;
}

/** Takes the pivot's neighbours out of the queue, and finds |e \ pivot| for each element e that one of them is in. */
export function measureElements(graph: QuotientGraph, queue: Queue, pivot: i32): void {
  const nodes = graph.nodes;
  const members = nodes[pivot].list;
  for (let m = 0, count = nodes[pivot].length; m < count; m++) {
    const v = members[m];
    queue.remove(v);
    const negatedWeight = graph.weight[v];
    const list = nodes[v].list;
    for (let k = 0, elements = nodes[v].elements; k < elements; k++) {
      const element = nodes[list[k]];
      element.outside = select(element.outside, element.degree, element.stamp === pivot) + negatedWeight;
      element.stamp = pivot;
    }
  }
}

/** Drops from a neighbour's list what the pivot's element covers, adds that element, and sums up the rest. */
// @inline
function prune(graph: QuotientGraph, node: Node, pivot: i32): void {
  const nodes = graph.nodes;
  const weight = graph.weight;
  const list = node.list;
  const elements = node.elements;
  let kept = 0;
  let outside = 0;
  let hash = 0;
  let joined: f32 = 0;
  for (let k = 0; k < elements; k++) {
    const e = list[k];
    const element = nodes[e];
    const beyond = element.outside;
    if (beyond > 0) {
      list[kept++] = e;
      outside = min(outside + beyond, graph.remaining);
      hash += e;
      joined += f32(beyond) * f32(element.degree * 2 - beyond - 1);
    } else {
      element.degree = 0;
    }
  }
  const keptElements = kept;
  for (let k = elements, length = node.length; k < length; k++) {
    const v = list[k];
    const own = weight[v];
    const keep = -((own > 0) as i32);
    list[kept] = v;
    kept -= keep;
    outside += own & keep;
    hash += v & keep;
  }
  // There is room, as the list has lost the pivot or one of the pivot's elements.
  list[kept] = list[keptElements];
  list[keptElements] = pivot;
  node.elements = keptElements + 1;
  node.length = kept + 1;
  node.outside = outside;
  node.joined = joined;
  node.hash = hash;
}

/** Updates the lists of the pivot's neighbours. Those with no other neighbours are eliminated along with it. */
export function updateNeighbours(graph: QuotientGraph, pivot: i32): void {
  const nodes = graph.nodes;
  const element = nodes[pivot];
  let degree = 0;
  for (let m = 0; m < element.length; m++) {
    const v = element.list[m];
    const node = nodes[v];
    prune(graph, node, pivot);
    if (node.length === 1 && node.stage === element.stage) {
      graph.remaining += graph.weight[v];
      graph.merge(pivot, v);
    } else {
      degree -= graph.weight[v];
      const slot = node.hash & graph.hashMask;
      node.next = graph.withHash[slot];
      graph.withHash[slot] = v;
    }
  }
  element.degree = degree;
}

// @inline
function haveSameList(graph: QuotientGraph, first: Node, second: Node): bool {
  if (first.hash !== second.hash || first.length !== second.length || first.stage !== second.stage) return false;
  const nodes = graph.nodes;
  const visit = --graph.visit;
  for (let k = 0; k < first.length; k++) nodes[first.list[k]].stamp = visit;
  for (let k = 0; k < second.length; k++) if (nodes[second.list[k]].stamp !== visit) return false;
  return true;
}

/** Merges neighbours of the pivot that have become indistinguishable. */
export function mergeIndistinguishable(graph: QuotientGraph, pivot: i32): void {
  const nodes = graph.nodes;
  const weight = graph.weight;
  const element = nodes[pivot];
  for (let m = 0; m < element.length; m++) {
    const slot = nodes[element.list[m]].hash & graph.hashMask;
    let v = graph.withHash[slot];
    graph.withHash[slot] = NONE;
    for (; v !== NONE; v = nodes[v].next) {
      for (let before = v, w = nodes[v].next; w !== NONE; w = nodes[w].next) {
        if (haveSameList(graph, nodes[v], nodes[w])) {
          weight[v] += weight[w];
          graph.merge(v, w);
          nodes[before].next = nodes[w].next;
        } else {
          before = w;
        }
      }
    }
  }
}
