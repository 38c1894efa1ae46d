// A greedy ordering has done the symbolic elimination already. An element's weight is its pivot's column count, and the
// pivot that absorbs it has all of its variables in its own front. So that pivot can serve as its parent.
import { frontFlops } from "../../symbolic/cost";
import { Ints, NONE } from "../../symbolic/memory";
import { Halves } from "./halves";
import { Run } from "./run";

/**
 * Fills the steps of a pivot and of its followers, which are the last that `run.ordered` counts, and takes them off that
 * count. They form a chain. Returns their flops.
 */
export function readPivot(run: Run, pivot: i32, weight: Ints, parent: Ints, count: Ints): f64 {
  const nodes = run.graph.nodes;
  const element = nodes[pivot];
  let below = element.elements;
  let above = below > 0 ? nodes[element.stamp].next : NONE;
  let step = run.ordered;
  do {
    parent[--step] = above;
    count[step] = below;
    below += weight[run.order[step]];
    above = step;
  } while (run.order[step] !== pivot);
  // An element is in no queue, so its link is free to hold its step.
  run.ordered = element.next = step;
  return frontFlops(below - element.elements, element.elements);
}

/**
 * Follows `finishOrder`. Fills `parent` and `count` by step, and returns the flops of an LU factorization. Returns −1
 * instead if vertices were set aside, since the elements know nothing of those.
 */
export function readAbsorptionTree(halves: Halves, parent: Ints, count: Ints): f64 {
  const run = halves.first;
  if (run.ordered < halves.source.size) return -1;
  let flops: f64 = 0;
  for (let k = run.pivotCount - 1; k >= 0; k--)
    flops += readPivot(run, run.pivots[k], halves.source.weight, parent, count);
  return flops;
}
