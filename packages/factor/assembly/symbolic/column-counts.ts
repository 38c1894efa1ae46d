// Column counts of L in nearly linear time (Gilbert, Ng and Peyton, 1994), with weighted vertices. Row i of L is a
// subtree of the elimination tree. Put its weight on each of its leaves, and take it off at the meeting point of
// consecutive leaves and above i: then the sum over the descendants of j is the weight of column j.
import { Graph } from "../ordering/graph/graph";
import { frontFlops } from "./cost";
import { Ints, NONE, release, scratchTop, take, takeFilled } from "./memory";

// @inline
function findRoot(set: Ints, from: i32): i32 {
  let j = from;
  while (set[j] !== j) {
    set[j] = set[set[j]];
    j = set[j];
  }
  return j;
}

/** Accounts for the rows in which step k, whose subtree begins at `first`, is a leaf. */
export function countLeaves(
  graph: Graph,
  v: i32,
  k: i32,
  first: i32,
  lastNeighbour: Ints,
  set: Ints,
  count: Ints,
): void {
  const adjacent = graph.adjacent;
  const weight = graph.weight;
  let sum = 0;
  for (let n = graph.start[v], end = graph.start[v + 1]; n < end; n++) {
    const w = adjacent[n];
    const last = lastNeighbour[w];
    lastNeighbour[w] = max(last, k);
    if (last >= first) continue;
    sum += weight[w];
    if (last !== NONE) count[findRoot(set, last)] -= weight[w];
  }
  // The diagonal: k is a leaf of its own row if it has no children. No later step belongs to that row.
  if (first === k) sum += weight[v];
  lastNeighbour[v] = i32.MAX_VALUE;
  count[k] += sum;
}

/**
 * Sets count[k] to the unknowns below the diagonal block of step k in L, for a postorder.
 * Returns the flops of an LU factorization. Scratch: 3·size words.
 */
export function countColumns(graph: Graph, order: Ints, parent: Ints, count: Ints): f64 {
  const size = graph.size;
  const top = scratchTop();
  const lastNeighbour = takeFilled(size, NONE);
  const first = take(size);
  const set = take(size);
  for (let k = 0; k < size; k++) {
    first[k] = set[k] = k;
    count[k] = 0;
  }
  let flops: f64 = 0;
  for (let k = 0; k < size; k++) {
    countLeaves(graph, order[k], k, first[k], lastNeighbour, set, count);
    // Only unfinished steps are the roots of sets, so this count is final.
    const weight = graph.weight[order[k]];
    count[k] -= weight;
    flops += frontFlops(weight, count[k]);
    const above = parent[k];
    if (above === NONE) continue;
    set[k] = above;
    first[above] = min(first[above], first[k]);
    count[above] += count[k];
  }
  release(top);
  return flops;
}
