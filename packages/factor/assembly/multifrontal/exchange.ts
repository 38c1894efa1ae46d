// Swaps and rotations of rows, in a front during pivoting and in a right-hand side afterwards.
import { blockStart } from "@spal/kernels/assembly/dense/block-columns";
import { bytes } from "@spal/kernels/assembly/dense/layout";
import { dropNegligible } from "@spal/kernels/assembly/dense/negligible";
import { Factor } from "./factor";
import { Front, factorEntry, frontColumn } from "./front";
import { Node } from "./tree";

/** The address of an entry of a pivot row or column, before the pending columns are subtracted. */
// @inline
export function panelEntry<T>(front: Front, row: i32, column: i32): usize {
  if (row >= column) return frontColumn<T>(front, 0, column) + bytes<T>(row);
  return frontColumn<T>(front, front.triangles - 1, row) + bytes<T>(column);
}

// @inline
function swap<T>(first: usize, second: usize): void {
  const value = load<T>(first);
  store<T>(first, load<T>(second));
  store<T>(second, value);
}

/** (a, b) ← (c·a + s·b, c·b − s·a). */
// @inline
function rotate<T extends number>(first: usize, second: usize, cosine: f64, sine: f64): void {
  const a = <f64>load<T>(first);
  const b = <f64>load<T>(second);
  store<T>(first, dropNegligible<T>(<T>(cosine * a + sine * b)));
  store<T>(second, dropNegligible<T>(<T>(cosine * b - sine * a)));
}

/** Rotates two rows, and the same two columns, of a symmetric front whose first `done` columns are eliminated. */
function rotateFront<T extends number>(front: Front, done: i32, i: i32, j: i32, cosine: f64, sine: f64): void {
  for (let triangle = 0; triangle < 2; triangle++) {
    for (let k = front.firstPending; k < done; k++) {
      rotate<T>(factorEntry<T>(front, triangle, i, k), factorEntry<T>(front, triangle, j, k), cosine, sine);
    }
  }
  const beyond = max(i, j) + 1;
  for (let k = done; k < beyond; k++) {
    if (k !== i && k !== j) rotate<T>(panelEntry<T>(front, i, k), panelEntry<T>(front, j, k), cosine, sine);
  }
  const first = frontColumn<T>(front, 0, i);
  const second = frontColumn<T>(front, 0, j);
  for (let at = bytes<T>(beyond), end = bytes<T>(front.order); at !== end; at += sizeof<T>()) {
    rotate<T>(first + at, second + at, cosine, sine);
  }
  const a = <f64>load<T>(panelEntry<T>(front, i, i));
  const b = <f64>load<T>(panelEntry<T>(front, i, j));
  const d = <f64>load<T>(panelEntry<T>(front, j, j));
  store<T>(panelEntry<T>(front, i, i), <T>(cosine * cosine * a + 2 * cosine * sine * b + sine * sine * d));
  store<T>(panelEntry<T>(front, j, j), <T>(sine * sine * a - 2 * cosine * sine * b + cosine * cosine * d));
  store<T>(panelEntry<T>(front, i, j), <T>(cosine * sine * (d - a) + (cosine * cosine - sine * sine) * b));
}

/** Swaps the next pivot row with a later one; in a symmetric front, the columns too. */
function swapFront<T>(front: Front, pivot: i32, row: i32): void {
  const symmetric = front.factor.symmetric;
  for (let triangle = 0; triangle <= <i32>symmetric; triangle++) {
    for (let k = front.firstPending; k < pivot; k++) {
      swap<T>(factorEntry<T>(front, triangle, pivot, k), factorEntry<T>(front, triangle, row, k));
    }
  }
  if (symmetric) swap<T>(panelEntry<T>(front, pivot, pivot), panelEntry<T>(front, row, row));
  for (let k = pivot; k <= row; k++) {
    if (!symmetric || (k !== pivot && k !== row)) swap<T>(panelEntry<T>(front, pivot, k), panelEntry<T>(front, row, k));
  }
  // Beyond the diagonal, both rows are columns of the last triangle.
  const first = frontColumn<T>(front, front.triangles - 1, pivot);
  const second = frontColumn<T>(front, front.triangles - 1, row);
  for (let at = bytes<T>(row + 1), end = bytes<T>(front.order); at !== end; at += sizeof<T>()) {
    swap<T>(first + at, second + at);
  }
}

/** Makes an `Exchange` in the front, and records it. */
export function exchangeRows<T extends number>(
  front: Front,
  pivot: i32,
  chosen: i32,
  partner: i32,
  cosine: f64,
  sine: f64,
): void {
  if (partner !== chosen) rotateFront<T>(front, pivot, chosen, partner, cosine, sine);
  if (chosen !== pivot) swapFront<T>(front, pivot, chosen);
  const exchange = front.factor.exchange(front.node.firstPivot + front.node.exchanges++);
  exchange.pivot = pivot;
  exchange.chosen = chosen;
  exchange.partner = partner;
  exchange.cosine = cosine;
  exchange.sine = sine;
}

/** Makes a front's exchanges, from the `first` on, in a vector over its rows. */
export function repeatExchanges<T extends number>(factor: Factor, node: Node, vector: usize, first: i32 = 0): void {
  for (let k = first; k < node.exchanges; k++) {
    const exchange = factor.exchange(node.firstPivot + k);
    const chosen = vector + bytes<T>(exchange.chosen);
    const partner = vector + bytes<T>(exchange.partner);
    if (partner !== chosen) rotate<T>(chosen, partner, exchange.cosine, exchange.sine);
    swap<T>(vector + bytes<T>(exchange.pivot), chosen);
  }
}

/**
 * An exchange reaches only the pending columns of L. This makes up for it in columns `first` to `last` − 1 of a blocked
 * front, one whole column at a time, which is far kinder to the cache than one whole row at a time.
 */
export function repeatLaterExchanges<T extends number>(front: Front, first: i32, last: i32): void {
  const node = front.node;
  let later = 0;
  for (let column = first; column < last; column++) {
    const nextBlock = blockStart(column, node.shift) + (1 << node.shift);
    while (later < node.exchanges && front.factor.exchange(node.firstPivot + later).pivot < nextBlock) later++;
    repeatExchanges<T>(front.factor, node, frontColumn<T>(front, 0, column), later);
  }
}

/** The inverse of `repeatExchanges`. */
export function undoExchanges<T extends number>(factor: Factor, node: Node, vector: usize): void {
  for (let k = node.exchanges - 1; k >= 0; k--) {
    const exchange = factor.exchange(node.firstPivot + k);
    const chosen = vector + bytes<T>(exchange.chosen);
    const partner = vector + bytes<T>(exchange.partner);
    swap<T>(vector + bytes<T>(exchange.pivot), chosen);
    if (partner !== chosen) rotate<T>(chosen, partner, exchange.cosine, -exchange.sine);
  }
}
