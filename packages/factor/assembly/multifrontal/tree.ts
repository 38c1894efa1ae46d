import { PACKED } from "@spal/kernels/assembly/dense/block-columns";
import { entriesBeforeStrip, fours } from "@spal/kernels/assembly/dense/layout";

/** What is known about one front outside its elimination. All indices are in the new order. */
@unmanaged
export class Node {
  firstPivot: i32;
  pivots: i32;
  /** Where the front's part of `Tree.border` and `Tree.relative` starts, in bytes. */
  borderOffset: usize;
  borderSize: i32;
  /** Fronts, or −1 for none. */
  parent: i32;
  firstChild: i32;
  nextSibling: i32;
  /** The first front of the subtree that this one closes. */
  firstDescendant: i32;
  /** The front's panels and its contribution block come in blocks of 2^shift columns. */
  shift: i32;
  /** Where the front's strips are: in the further memory with this place in `Factor.memories`, or if 0 in the heap. */
  memory: i32;
  /** Where they start, in bytes: within the heap's L and within its U, or in a further memory, where U follows L. */
  factorOffset: usize;
  /** The `Home` of the contribution block, and the places there of the block and of the front's panels. */
  home: i32;
  blockOffset: usize;
  panelOffset: usize;
  /** The address of the contribution block, once it exists. */
  block: usize;
  /** The place of the front's contribution to a right-hand k, in numbers. */
  updateOffset: i32;
  /** How many entries of `Factor.exchanges`, from `firstPivot` on, the front made. */
  exchanges: i32;
  /** The last sweep over the tree that finished this front. */
  sweep: i32;
  /** The front's task, and its subtree's cost, in the schedule that was made last. */
  task: i32;
  subtreeCost: f64;

  /** Whether the front is eliminated by right-looking.ts, and not by left-looking.ts. */
  // @inline
  get blocked(): bool {
    return this.shift !== PACKED;
  }
}

export function nodeBytes(): i32 {
  return offsetof<Node>();
}

/** The assembly tree, in postorder. */
@unmanaged
export class Tree {
  size: i32;
  fronts: i32;
  /** Node[fronts]. */
  nodes: usize;
  /** i32[size]: new index → old, and old → new. */
  order: usize;
  position: usize;
  /** i32[]: the border rows of each front, and the rows of the parent's front that they become. */
  border: usize;
  relative: usize;
  /** The most rows, and the most pivots, that a front has once they are filled up to whole strips. */
  largestOrder: i32;
  mostPivots: i32;
  /** The most columns in a block of any front. */
  widestBlock: i32;
  /** How many times as fast as WebAssembly's the products of the blocked fronts are. */
  speedup: f64;
  /** Counts the sweeps over the tree: factorizations, and forward and back substitutions. */
  sweeps: i32;

  // @inline
  node(front: i32): Node {
    return changetype<Node>(this.nodes + <usize>front * offsetof<Node>());
  }
}

// @inline
export function indexAt(array: usize, k: i32): i32 {
  return load<i32>(array + ((<usize>k) << 2));
}

// @inline
export function setIndex(array: usize, k: i32, value: i32): void {
  store<i32>(array + ((<usize>k) << 2), value);
}

// @inline
export function numberAt<T>(array: usize, k: i32): T {
  return load<T>(array + <usize>k * sizeof<T>());
}

// @inline
export function setNumber<T>(array: usize, k: i32, value: T): void {
  store<T>(array + <usize>k * sizeof<T>(), value);
}

/** How many of the `count` ascending numbers are below `bound`. */
export function countBelow(numbers: usize, count: i32, bound: i32): i32 {
  let low = 0;
  while (count > 0) {
    const half = count >> 1;
    const below = indexAt(numbers, low + half) < bound;
    low = below ? low + half + 1 : low;
    count = below ? count - half - 1 : half;
  }
  return low;
}

/** A front's rows are its pivots and then its border, each filled up to whole strips. */
// @inline
export function stripsOf(node: Node): i32 {
  return fours(node.pivots) + fours(node.borderSize);
}

/** The numbers that a front stores in L, and again in U. */
// @inline
export function factorEntriesOf(node: Node): i64 {
  return entriesBeforeStrip(node.pivots, stripsOf(node));
}

/** Makes the nodes from the arrays of an analysis. */
export function buildTree(
  tree: Tree,
  nodes: usize,
  size: i32,
  fronts: i32,
  firstPivot: usize,
  parent: usize,
  borderStart: usize,
): void {
  tree.nodes = nodes;
  tree.size = size;
  tree.fronts = fronts;
  tree.largestOrder = 0;
  tree.mostPivots = 0;
  tree.sweeps = 0;
  for (let front = fronts - 1; front >= 0; front--) {
    const node = tree.node(front);
    node.firstPivot = indexAt(firstPivot, front);
    node.pivots = indexAt(firstPivot, front + 1) - node.firstPivot;
    node.borderOffset = 4 * <usize>indexAt(borderStart, front);
    node.borderSize = indexAt(borderStart, front + 1) - indexAt(borderStart, front);
    node.parent = indexAt(parent, front);
    node.firstChild = -1;
    node.nextSibling = -1;
    node.sweep = 0;
    node.shift = PACKED;
    if (node.parent >= 0) {
      node.nextSibling = tree.node(node.parent).firstChild;
      tree.node(node.parent).firstChild = front;
    }
    tree.largestOrder = max(tree.largestOrder, 4 * stripsOf(node));
    tree.mostPivots = max(tree.mostPivots, 4 * fours(node.pivots));
  }
  for (let front = 0; front < fronts; front++) {
    const node = tree.node(front);
    node.firstDescendant = node.firstChild < 0 ? front : tree.node(node.firstChild).firstDescendant;
  }
}

/**
 * Wide blocks let a product run at full speed. Narrow ones waste less above the diagonal, and give the threads more
 * pieces. A sixteenth of the order or so does both.
 */
function blockShift(order: i32): i32 {
  return order < 256 ? 5 : order < 1024 ? 6 : order < 4096 ? 7 : 8;
}

/** Has the fronts eliminated in blocks that have at least this order, and this product of pivots and order². */
export function chooseBlockedFronts(tree: Tree, leastOrder: i32, leastWork: f64, speedup: f64): void {
  tree.speedup = speedup;
  tree.widestBlock = 0;
  for (let front = 0; front < tree.fronts; front++) {
    const node = tree.node(front);
    const order = 4 * stripsOf(node);
    if (order < leastOrder || <f64>node.pivots * <f64>order * <f64>order < leastWork) continue;
    node.shift = blockShift(order);
    tree.widestBlock = max(tree.widestBlock, 1 << node.shift);
  }
}

export function setIndices(tree: Tree, order: usize, position: usize, border: usize, relative: usize): void {
  tree.order = order;
  tree.position = position;
  tree.border = border;
  tree.relative = relative;
}
