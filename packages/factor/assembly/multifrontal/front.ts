// The front that one thread is working on.
//
// A front is kept as two lower triangles: its own, and that of its transpose. The same code then serves L and U,
// and a symmetric front simply has no second triangle. The pivot columns of a triangle are its panel, and the rest
// is its part of the contribution block.
import { blockColumnAddress } from "@spal/kernels/assembly/dense/block-columns";
import { ColumnProduct } from "@spal/kernels/assembly/dense/column-product";
import { GroupProduct } from "@spal/kernels/assembly/dense/group-product";
import { bytes, entryAddress, fours } from "@spal/kernels/assembly/dense/layout";
import { Substitution } from "@spal/kernels/assembly/dense/substitution";
import { Factor } from "./factor";
import { blockEntriesOf, firstBlockEntriesOf, Home, panelEntriesOf } from "./memory-plan";
import { Source } from "./source";
import { factorEntriesOf, indexAt, Node, setIndex, stripsOf } from "./tree";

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
  columnProduct: ColumnProduct;
  /** The number under which the back end's product is attached, or 0 for WebAssembly's. */
  routine: i32;
  /** Room for the operands of WebAssembly's product, or for strips on their way to a further memory. */
  buffer: usize;

  node: Node;
  pivots: i32;
  /** The first border row, and the number of rows: both multiples of four. */
  split: i32;
  order: i32;
  /** From the first triangle's panel, and block, to the second's. */
  panelBytes: usize;
  blockBytes: usize;
  /** How L and Uᵀ come from the two panels. In a blocked front they take the panels' place. */
  lower: Substitution;
  upper: Substitution;

  /** The columns whose products with the rest are still to be subtracted: all, or those of the open block. */
  firstPending: i32;
  lastPending: i32;
  // In a blocked front only.
  /** The bytes from a column of the open block to the next, from L to Uᵀ, and from each of these to its backup. */
  stride: usize;
  toUpper: usize;
  toBackup: usize;
  toUpperBackup: usize;
  /** The room that follows the panels. */
  afterPanels: usize;
  /** The columns that are being tried with no pivoting, and the first group of them that fails the threshold. */
  firstTried: i32;
  lastTried: i32;
  firstFailed: i32;
  /** The first row below the diagonal block of that trial. */
  belowTrial: i32;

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
  const shift = front.node.shift;
  if (column < split) {
    return blockColumnAddress<T>(front.lower.F + <usize>triangle * front.panelBytes, front.order, column, shift);
  }
  const block = front.node.block + <usize>triangle * front.blockBytes;
  return blockColumnAddress<T>(block, front.order - split, column - split, shift) - bytes<T>(split);
}

/** The address of an entry of L, in triangle 0, or of Uᵀ. A blocked symmetric front has Uᵀ only for its open block. */
// @inline
export function factorEntry<T>(front: Front, triangle: i32, row: i32, column: i32): usize {
  if (front.node.blocked) return frontColumn<T>(front, 0, column) + bytes<T>(row) + <usize>triangle * front.toUpper;
  return entryAddress<T>(triangle === 0 ? front.lower.X : front.upper.X, front.pivots, row, column);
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
  front.afterPanels = panel + <usize>front.triangles * front.panelBytes;
  front.firstPending = 0;
  front.lastPending = front.split;
  // A symmetric front keeps L·D, which stands for Uᵀ, after its panel. Strips for a further memory are made there too.
  const U = factor.symmetric || node.memory > 0 ? front.afterPanels : factor.upper + node.factorOffset;
  const L = node.memory > 0 ? U + <usize>factorEntriesOf(node) * sizeof<T>() : factor.lower + node.factorOffset;
  describe(front.lower, front, panel, L, U, false);
  describe(front.upper, front, panel + front.panelBytes, U, L, true);
}

/** Turns to the block of a blocked front that starts with this column. */
export function openBlock<T>(front: Front, first: i32): void {
  const lower = frontColumn<T>(front, 0, first);
  const blockBytes = <usize>firstBlockEntriesOf(front.node) * sizeof<T>();
  front.firstPending = first;
  front.lastPending = min(first + (1 << front.node.shift), front.split);
  front.stride = frontColumn<T>(front, 0, first + 1) - lower;
  // After the panels come two blocks' room: L·D and a backup if the front is symmetric, and otherwise two backups.
  const toRoom = front.afterPanels - (lower + bytes<T>(first));
  front.toUpper = front.factor.symmetric ? toRoom : front.panelBytes;
  front.toBackup = toRoom + blockBytes;
  front.toUpperBackup = toRoom - front.panelBytes;
}
