import { Graph } from "../ordering/graph/graph";
import { Groups } from "../ordering/graph/groups";
import { Tree } from "./fronts";
import { copy, Ints, NONE, take, takeFilled } from "./memory";

/** Gives the members of a vertex the next new indices of their front. */
export function placeVertex(tree: Tree, groups: Groups, v: i32, at: i32): i32 {
  for (let i = groups.firstMember[v]; i !== NONE; i = groups.nextMember[i]) {
    tree.order[at] = i;
    tree.position[i] = at++;
  }
  return at;
}

/**
 * Fills the tree's `order` and `position`, and `frontOf` by vertex. Within a front, the vertices that hold one of the
 * first `primals` unknowns come first, and otherwise the steps keep their order. Scratch: `fronts` words.
 */
export function numberUnknowns(
  steps: i32,
  order: Ints,
  front: Ints,
  primals: i32,
  groups: Groups,
  tree: Tree,
  frontOf: Ints,
): void {
  const cursor = take(tree.fronts);
  copy(cursor, tree.firstPivot, tree.fronts);
  for (let late = 0; late < 2; late++) {
    for (let k = 0; k < steps; k++) {
      const v = order[k];
      if (i32(groups.firstMember[v] >= primals) !== late) continue;
      frontOf[v] = front[k];
      cursor[front[k]] = placeVertex(tree, groups, v, cursor[front[k]]);
    }
  }
}

/** Appends the new indices from `index` on of vertex v to the fronts between its earlier neighbours and its own. */
export function spreadRow(
  graph: Graph,
  v: i32,
  index: i32,
  frontOf: Ints,
  parent: Ints,
  mark: Ints,
  cursor: Ints,
  border: Ints,
): void {
  const adjacent = graph.adjacent;
  const weight = graph.weight[v];
  const own = frontOf[v];
  mark[own] = v;
  for (let n = graph.start[v], end = graph.start[v + 1]; n < end; n++) {
    for (let f = min(frontOf[adjacent[n]], own); mark[f] !== v; f = parent[f]) {
      mark[f] = v;
      const at = cursor[f];
      cursor[f] = at + weight;
      for (let k = 0; k < weight; k++) border[at + k] = index + k;
    }
  }
}

/** Lists the borders row by row, so that they come out ascending. Scratch: 2·fronts words. */
export function listBorders(graph: Graph, size: i32, groups: Groups, frontOf: Ints, tree: Tree, border: Ints): void {
  const mark = takeFilled(tree.fronts, NONE);
  const cursor = take(tree.fronts);
  copy(cursor, tree.borderStart, tree.fronts);
  for (let index = 0; index < size; ) {
    const v = groups.vertexOf[tree.order[index]];
    spreadRow(graph, v, index, frontOf, tree.parent, mark, cursor, border);
    index += graph.weight[v];
  }
}
