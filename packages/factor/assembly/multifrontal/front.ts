// The front that one thread is working on.
//
// A front is kept as two lower triangles: its own, and that of its transpose. The same code then serves L and U,
// and a symmetric front simply has no second triangle. The pivot columns of a triangle are its panel, and the rest
// is its part of the contribution block.
import { GroupProduct } from "@spal/kernels/assembly/dense/group-product";
import { bytes, columnAddress, fours } from "@spal/kernels/assembly/dense/layout";
import { Substitution } from "@spal/kernels/assembly/dense/substitution";
import { Factor } from "./factor";
import { blockEntriesOf, Home, panelEntriesOf } from "./memory-plan";
import { Source } from "./source";
import { indexAt, Node, setIndex, stripsOf } from "./tree";

@unmanaged
export class Front {
  factor: Factor;
  source: Source;
  /** The least magnitude of a pivot, and the least ratio of a pivot to the other candidates in its column. */
  leastPivot: f64;
  threshold: f64;

  // The thread's own memory.
  stacks: usize;
  stacksEnd: usize;
  keptBlocks: usize;
  /** i32[size]: the row of the front that a new index is, or anything if it is none. */
  rowOf: usize;
  /** i32[order]: the new index of each row, or −1 for a row that fills a strip. */
  indexOf: usize;
  /** Eight columns' room, for any use within one piece of a step. */
  spare: usize;
  product: GroupProduct;

  node: Node;
  pivots: i32;
  /** The first border row, and the number of rows: both multiples of four. */
  split: i32;
  order: i32;
  /** From the first triangle's panel, and block, to the second's. */
  panelBytes: usize;
  blockBytes: usize;
  /** How L and Uᵀ come from the two panels. */
  lower: Substitution;
  upper: Substitution;

  // Totals over the thread's fronts.
  perturbedPivots: i32;
  negativePivots: i32;

  // @inline
  get triangles(): i32 {
    return this.factor.symmetric ? 1 : 2;
  }
}

/** Where row 0 of a column of one of the two triangles would be. */
// @inline
export function frontColumn<T>(front: Front, triangle: i32, column: i32): usize {
  const split = front.split;
  if (column < split) return columnAddress<T>(front.lower.F + <usize>triangle * front.panelBytes, front.order, column);
  const block = front.node.block + <usize>triangle * front.blockBytes;
  return columnAddress<T>(block, front.order - split, column - split) - bytes<T>(split);
}

function numberRows(front: Front, node: Node): void {
  const rowOf = front.rowOf;
  const indexOf = front.indexOf;
  const split = 4 * fours(node.pivots);
  front.node = node;
  front.pivots = node.pivots;
  front.split = split;
  front.order = 4 * stripsOf(node);
  v128.store(indexOf + bytes<i32>(split - 4), i32x4.splat(-1));
  v128.store(indexOf + bytes<i32>(front.order - 4), i32x4.splat(-1));
  for (let row = 0, index = node.firstPivot, end = node.pivots; row < end; row++, index++) {
    setIndex(rowOf, index, row);
    setIndex(indexOf, row, index);
  }
  const border = front.factor.tree.border + node.borderOffset;
  for (let k = 0, end = node.borderSize; k < end; k++) {
    const index = indexAt(border, k);
    setIndex(rowOf, index, split + k);
    setIndex(indexOf, split + k, index);
  }
}

function locateChildren(front: Front): void {
  const tree = front.factor.tree;
  const rowOf = front.rowOf;
  for (let index = front.node.firstChild; index >= 0; index = tree.node(index).nextSibling) {
    const child = tree.node(index);
    const border = tree.border + child.borderOffset;
    const relative = tree.relative + child.borderOffset;
    for (let k = 0, end = child.borderSize; k < end; k++) setIndex(relative, k, indexAt(rowOf, indexAt(border, k)));
  }
}

// @inline
function describe(system: Substitution, front: Front, F: usize, X: usize, T: usize, unit: bool): void {
  system.F = F;
  system.X = X;
  system.T = T;
  system.unit = unit;
  system.width = front.pivots;
  system.order = front.order;
  system.undivided = front.factor.symmetric ? T : 0;
}

/** Turns to a node: numbers its rows, and finds its memory. */
export function openFront<T>(front: Front, node: Node): void {
  numberRows(front, node);
  locateChildren(front);
  const factor = front.factor;
  const falls = node.home & Home.Falling;
  if (node.home & Home.Kept) node.block = front.keptBlocks + node.blockOffset;
  else node.block = falls ? front.stacksEnd - node.blockOffset : front.stacks + node.blockOffset;
  node.exchanges = 0;
  front.blockBytes = <usize>blockEntriesOf(node) * sizeof<T>();
  front.panelBytes = <usize>panelEntriesOf(node) * sizeof<T>();
  const panel = falls ? front.stacksEnd - node.panelOffset : front.stacks + node.panelOffset;
  const L = factor.lower + node.factorOffset;
  // A symmetric front keeps L·D, which stands for Uᵀ, where the second panel would be.
  const U = factor.symmetric ? panel + front.panelBytes : factor.upper + node.factorOffset;
  describe(front.lower, front, panel, L, U, false);
  describe(front.upper, front, panel + front.panelBytes, U, L, true);
}
