// Writes the entries of F into the panels of a front. Which side of the diagonal an entry falls on cannot be
// predicted, so these loops have no branch for it. They return 0 unless an entry has no place in the front.
import { entriesBeforeColumn } from "@spal/kernels/assembly/dense/block-columns";
import { clear } from "@spal/kernels/assembly/dense/fill";
import { bytes } from "@spal/kernels/assembly/dense/layout";
import { deliveredBefore } from "./deliver";
import { addChildren } from "./extend-add";
import { Front, frontColumn } from "./front";
import { indexAt, numberAt, setNumber } from "./tree";

/** The row of the front that a new index is. If it is none, this is some row, whose `indexOf` is another index. */
// @inline
function findRow(rowOf: usize, lastRow: u32, index: i32): i32 {
  return <i32>min(<u32>indexAt(rowOf, index), lastRow);
}

/** Writes a pivot's row from the diagonal on, with its shift, to `to`; the diagonal entry goes to `diagonalTo`. */
function assembleRow<T>(front: Front, place: i32, old: i32, to: usize, diagonalTo: usize): i32 {
  const source = front.source;
  const position = source.tree.position;
  const columnScale = source.columnScale;
  const columns = source.column;
  const values = source.value;
  const rowOf = front.rowOf;
  const indexOf = front.indexOf;
  const lastRow = <u32>front.order - 1;
  const scale = source.scale;
  const rowScale = numberAt<f64>(source.rowScale, old);
  let diagonal = -1;
  let misfit = 0;
  for (let k = indexAt(source.rowStart, old), end = indexAt(source.rowStart, old + 1); k < end; k++) {
    const column = indexAt(columns, k);
    const value = numberAt<f64>(values, k);
    // A stored zero, or an entry before the diagonal, lands on the diagonal and is overwritten.
    const index = max(indexAt(position, column) & -(<i32>(value !== 0)), place);
    const row = findRow(rowOf, lastRow, index);
    misfit |= indexAt(indexOf, row) ^ index;
    diagonal = select<i32>(k, diagonal, column === old);
    setNumber<T>(to, row, <T>(rowScale * value * numberAt<f64>(columnScale, column) * scale));
  }
  const entry = diagonal < 0 ? 0 : rowScale * numberAt<f64>(values, diagonal) * numberAt<f64>(columnScale, old);
  store<T>(diagonalTo, <T>((entry + numberAt<f64>(source.shift, old)) * scale));
  return misfit;
}

/** Writes the entries that were delivered to a pivot's column. */
function assembleColumn<T>(front: Front, pivot: i32, to: usize): i32 {
  const rowOf = front.rowOf;
  const indexOf = front.indexOf;
  const lastRow = <u32>front.order - 1;
  const values = front.source.deliveredValues;
  const indices = front.source.deliveredRows;
  const end = deliveredBefore<T>(front.source, front.node, pivot + 1);
  let misfit = 0;
  for (let at = deliveredBefore<T>(front.source, front.node, pivot); at !== end; at += sizeof<T>()) {
    const index = load<i32>(indices + at);
    const row = findRow(rowOf, lastRow, index);
    misfit |= indexAt(indexOf, row) ^ index;
    setNumber<T>(to, row, load<T>(values + at));
  }
  return misfit;
}

/**
 * Stands in for a prefetch, which WebAssembly lacks. The pivots' rows lie all over A, and reading a word from each
 * lets their cache misses overlap. The result means nothing.
 */
function fetchRows<T>(front: Front, first: i32, last: i32): i32 {
  const source = front.source;
  const order = front.factor.tree.order + bytes<i32>(front.node.firstPivot);
  let bits = 0;
  for (let pivot = first; pivot < last; pivot++) {
    const old = indexAt(order, pivot);
    const start = indexAt(source.rowStart, old);
    const end = indexAt(source.rowStart, old + 1);
    bits |= indexAt(source.column, start) | indexAt(source.column, end) | indexAt(source.value, 2 * start);
    bits |= indexAt(source.value, start + end) | indexAt(source.value, 2 * end);
    bits |= indexAt(source.rowScale, 2 * old) | indexAt(source.shift, 2 * old);
    if (!source.cursors) continue;
    const delivered = deliveredBefore<T>(source, front.node, pivot);
    bits |= load<i32>(source.deliveredValues + delivered) | load<i32>(source.deliveredRows + delivered);
  }
  return bits;
}

/** Fills columns `first` to `last` − 1 of the zeroed panels. An entry with no place sets the source's `misfit`. */
function assembleEntries<T>(front: Front, first: i32, last: i32, sink: usize): void {
  const order = front.factor.tree.order;
  const symmetric = front.factor.symmetric;
  last = min(last, front.pivots);
  store<i32>(sink, fetchRows<T>(front, first, last));
  for (let pivot = first; pivot < last; pivot++) {
    const place = front.node.firstPivot + pivot;
    const old = indexAt(order, place);
    const column = frontColumn<T>(front, 0, pivot);
    let misfit = assembleRow<T>(
      front,
      place,
      old,
      symmetric ? column : column + front.panelBytes,
      column + bytes<T>(pivot),
    );
    if (!symmetric) misfit |= assembleColumn<T>(front, pivot, column);
    if (misfit) front.source.misfit = true;
  }
}

/** Assembles columns `first` to `last` − 1 of the panels: F's entries, and the children's. */
export function assemblePanels<T extends number>(front: Front, first: i32, last: i32, sink: usize): void {
  const start = <usize>entriesBeforeColumn(front.order, first, front.node.shift) * sizeof<T>();
  const length = <usize>entriesBeforeColumn(front.order, last, front.node.shift) * sizeof<T>() - start;
  clear(front.lower.F + start, length);
  if (!front.factor.symmetric) clear(front.upper.F + start, length);
  assembleEntries<T>(front, first, last, sink);
  for (let triangle = 0; triangle < front.triangles; triangle++) addChildren<T>(front, triangle, first, last, sink);
}
