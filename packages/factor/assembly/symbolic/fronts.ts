// Numbers the fronts in the postorder that keeps the stack of update matrices small (Liu, 1986).

import { frontEntries, frontFlops } from "./cost";
import { Ints, NONE, Reals, take, takeFilled, takeReals } from "./memory";

/** The assembly tree, as described in src/symbolic/analysis.ts. */
@unmanaged
export class Tree {
  fronts: i32;
  order: Ints;
  position: Ints;
  firstPivot: Ints;
  parent: Ints;
  borderStart: Ints;
}

/** Children are sorted only this deep, which keeps a front with very many of them linear. */
const SORTED_CHILDREN = 16;

/** Finds the peak of the stack under front f, and files f among its siblings by descending peak − update. */
export function fileFront(
  f: i32,
  above: i32,
  rows: f64,
  border: Ints,
  excess: Reals,
  firstChild: Ints,
  sibling: Ints,
): void {
  let stacked: f64 = 0;
  let peak: f64 = 0;
  for (let child = firstChild[f]; child !== NONE; child = sibling[child]) {
    stacked += (border[child] as f64) * border[child];
    peak = max(peak, stacked + excess[child]);
  }
  excess[f] = max(peak, stacked + rows * rows) - (border[f] as f64) * border[f];
  let before = NONE;
  let after = firstChild[above];
  for (let depth = 0; depth < SORTED_CHILDREN && after !== NONE && excess[after] > excess[f]; depth++) {
    before = after;
    after = sibling[after];
  }
  sibling[f] = after;
  if (before === NONE) firstChild[above] = f;
  else sibling[before] = f;
}

/**
 * Fills the tree's `firstPivot`, `parent` and `borderStart`, and renumbers `front` to match. `facts` gets the
 * entries of L, the flops, the largest front and the length of all borders. Scratch: 7·fronts + 1 words.
 */
export function arrangeFronts(
  steps: i32,
  parent: Ints,
  count: Ints,
  front: Ints,
  lastStep: Ints,
  pivots: Ints,
  tree: Tree,
  facts: Reals,
): void {
  const fronts = tree.fronts;
  const above = take(fronts);
  const border = take(fronts);
  const excess = takeReals(fronts);
  const firstChild = takeFilled(fronts + 1, NONE).from(1);
  const sibling = take(fronts);
  const renumbered = take(fronts);
  facts[0] = facts[1] = facts[2] = facts[3] = 0;
  for (let f = 0; f < fronts; f++) {
    const k = lastStep[f];
    above[f] = parent[k] === NONE ? NONE : front[parent[k]];
    border[f] = count[k];
    fileFront(f, above[f], pivots[f] + border[f], border, excess, firstChild, sibling);
    facts[0] += frontEntries(pivots[f], border[f]);
    facts[1] += frontFlops(pivots[f], border[f]);
    facts[2] = max<f64>(facts[2], pivots[f] + border[f]);
    facts[3] += border[f];
  }
  tree.firstPivot[0] = tree.borderStart[0] = 0;
  for (let f = NONE, next = 0; next < fronts; ) {
    const child = firstChild[f];
    if (child !== NONE) {
      firstChild[f] = sibling[child];
      f = child;
      continue;
    }
    tree.firstPivot[next + 1] = tree.firstPivot[next] + pivots[f];
    tree.borderStart[next + 1] = tree.borderStart[next] + border[f];
    renumbered[f] = next++;
    f = above[f];
  }
  for (let f = 0; f < fronts; f++) tree.parent[renumbered[f]] = above[f] === NONE ? NONE : renumbered[above[f]];
  for (let k = 0; k < steps; k++) front[k] = renumbered[front[k]];
}
