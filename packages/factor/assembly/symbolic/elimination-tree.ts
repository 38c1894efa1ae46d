import { Graph } from "../ordering/graph/graph";
import { Ints, invert, NONE, release, scratchTop, take, takeFilled } from "./memory";

/** Hangs the trees of the earlier neighbours of step k under k (Liu's algorithm, with path compression). */
export function adoptSubtrees(
  neighbours: Ints,
  length: i32,
  position: Ints,
  k: i32,
  ancestor: Ints,
  parent: Ints,
): void {
  parent[k] = NONE;
  ancestor[k] = k;
  for (let n = 0; n < length; n++) {
    let j = min(position[neighbours[n]], k);
    for (let above = ancestor[j]; above !== k; above = ancestor[j]) {
      ancestor[j] = k;
      if (above === j) parent[j] = k;
      j = above;
    }
  }
}

/**
 * Finds the elimination tree of an order, and changes the order to a postorder of that tree, which has the same
 * fill. `parent` is indexed by step, and `position` is the inverse of `order`. Scratch: 3·size + 1 words.
 */
export function findEliminationTree(graph: Graph, order: Ints, position: Ints, parent: Ints): void {
  const size = graph.size;
  const top = scratchTop();
  const ancestor = take(size);
  const oldParent = take(size);
  // Indexed from NONE, which stands for the parent of the roots.
  const span = takeFilled(size + 1, 1).from(1);
  invert(order, size, position);
  for (let k = 0; k < size; k++) {
    adoptSubtrees(graph.neighbours(order[k]), graph.degree(order[k]), position, k, ancestor, oldParent);
  }
  for (let k = 0; k < size; k++) span[oldParent[k]] += span[k];
  // From the roots down, each subtree takes the end of what is left of its parent's range, and span[k] becomes that end.
  span[NONE] = size;
  for (let k = size - 1; k >= 0; k--) {
    const above = oldParent[k];
    const step = span[above] - 1;
    span[above] -= span[k];
    span[k] = step;
    position[order[k]] = step;
    parent[step] = above === NONE ? NONE : position[order[above]];
  }
  invert(position, size, order);
  release(top);
}
