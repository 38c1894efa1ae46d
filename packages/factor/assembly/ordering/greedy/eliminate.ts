// One elimination in the quotient graph, with the approximate degrees of Amestoy, Davis and Duff (1996).
// Where a test on a list's entries cannot be predicted, its outcome is added to a counter instead of branched on.
import { Ints, NONE } from "../../symbolic/memory";
import { Queue } from "./queue";
import { FROZEN, HASH_SLOTS, Node, Nodes, QuotientGraph, WAITING } from "./quotient-graph";

/** −1 if the value is positive, and otherwise 0. */
// @inline
function maskIfPositive(value: i32): i32 {
  return -value >> 31;
}

/** Adds the variables of a list that are not yet in the new element to it, and returns its length. */
// @inline
function collect(list: Ints, length: i32, weight: Ints, members: Ints, count: i32): i32 {
  for (let k = 0; k < length; k++) {
    const v = list[k];
    const own = weight[v];
    const isNew = maskIfPositive(own);
    members[count] = v;
    count -= isNew;
    weight[v] = (own ^ isNew) - isNew;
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
    element.degree = element.outside = 0;
    element.stamp = pivot;
  }
  node.length = collect(node.list.from(node.elements), node.length - node.elements, weight, members, count);
  node.list = members;
}

/** Takes the pivot's neighbours out of the queue, and finds |e \ pivot| for each element e that one of them is in. */
export function measureElements(graph: QuotientGraph, queue: Queue, pivot: i32): void {
  const nodes = graph.nodes;
  const members = nodes[pivot].list;
  let waiting = 0;
  for (let m = 0, count = nodes[pivot].length; m < count; m++) {
    const v = members[m];
    if (graph.stage[v] === graph.currentStage) queue.remove(v);
    else waiting += i32(graph.stage[v] >= WAITING);
    const negatedWeight = graph.weight[v];
    const list = nodes[v].list;
    for (let k = 0, elements = nodes[v].elements; k < elements; k++) {
      const element = nodes[list[k]];
      element.outside = select(element.outside, element.degree, element.stamp === pivot) + negatedWeight;
      element.stamp = pivot;
    }
  }
  graph.waitingNeighbours = waiting;
}

/** Drops from a neighbour's list what the pivot's element covers, adds that element, and sums up the rest. */
// @inline
function prune(nodes: Nodes, weight: Ints, node: Node, pivot: i32): void {
  const list = node.list;
  const elements = node.elements;
  let kept = 0;
  let outside: i64 = 0;
  let hash = 0;
  for (let k = 0; k < elements; k++) {
    const e = list[k];
    const beyond = nodes[e].outside;
    const keep = maskIfPositive(beyond);
    nodes[e].degree &= keep;
    list[kept] = e;
    kept -= keep;
    outside += beyond & keep;
    hash += e & keep;
  }
  const keptElements = kept;
  for (let k = elements, length = node.length; k < length; k++) {
    const v = list[k];
    const own = weight[v];
    const keep = maskIfPositive(own);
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
  node.outside = i32(min<i64>(outside, node.degree));
  node.previous = hash;
}

/** Updates the lists of the pivot's neighbours. Those with no other neighbours are eliminated along with it. */
export function updateNeighbours(graph: QuotientGraph, pivot: i32): void {
  const nodes = graph.nodes;
  const weight = graph.weight;
  const members = nodes[pivot].list;
  let degree = 0;
  for (let m = 0, count = nodes[pivot].length; m < count; m++) {
    const v = members[m];
    const node = nodes[v];
    prune(nodes, weight, node, pivot);
    if (node.length === 1 && graph.stage[v] === graph.currentStage) {
      graph.remaining += weight[v];
      graph.merge(pivot, v);
    } else {
      degree -= weight[v];
      const slot = node.previous & (HASH_SLOTS - 1);
      node.next = graph.withHash[slot];
      graph.withHash[slot] = v;
    }
  }
  nodes[pivot].degree = nodes[pivot].elements = degree;
}

/** For two lists with the same hash. */
// @inline
function haveSameList(graph: QuotientGraph, first: Node, second: Node): bool {
  if (first.length !== second.length) return false;
  // Both have the pivot's element, so the sum decides if there is only one more entry.
  if (first.length <= 2) return true;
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
  const stage = graph.stage;
  const members = nodes[pivot].list;
  for (let m = 0, count = nodes[pivot].length; m < count; m++) {
    const slot = nodes[members[m]].previous & (HASH_SLOTS - 1);
    let v = graph.withHash[slot];
    graph.withHash[slot] = NONE;
    for (; v !== NONE; v = nodes[v].next) {
      if (stage[v] >= FROZEN) continue;
      for (let before = v, w = nodes[v].next; w !== NONE; w = nodes[w].next) {
        if (
          nodes[v].previous === nodes[w].previous &&
          stage[v] === stage[w] &&
          haveSameList(graph, nodes[v], nodes[w])
        ) {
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
