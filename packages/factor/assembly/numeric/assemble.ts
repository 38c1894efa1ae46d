// Adds the entries of F to the panels of a front.
import { bytes } from "@spal/kernels/assembly/dense/layout";
import { Front, findRow, frontColumn } from "./front";
import { indexAt, numberAt, setNumber } from "./tree";

/** Writes the part of a pivot's row from the diagonal on, with its shift. False if an entry has no place. */
function assembleRow<T>(front: Front, pivot: i32, old: i32, to: usize): bool {
  const source = front.source;
  const position = source.position;
  const columns = source.column;
  const place = front.node.firstPivot + pivot;
  const rowScale = numberAt<f64>(source.rowScale, old);
  let diagonal = numberAt<f64>(source.shift, old);
  for (let k = indexAt(source.rowStart, old), end = indexAt(source.rowStart, old + 1); k < end; k++) {
    const column = indexAt(columns, k);
    const index = indexAt(position, column);
    if (index < place) continue;
    const row = findRow(front.rowOf, front.indexOf, front.order, index);
    if (row < 0) return false;
    const value = rowScale * numberAt<f64>(source.value, k) * numberAt<f64>(source.columnScale, column);
    if (index === place) diagonal += value;
    setNumber<T>(to, row, <T>(value * source.scale));
  }
  setNumber<T>(frontColumn<T>(front, 0, pivot), pivot, <T>(diagonal * source.scale));
  return true;
}

/** Writes the part of a pivot's column below the diagonal. False if an entry has no place. */
function assembleColumn<T>(front: Front, old: i32, to: usize): bool {
  const source = front.source;
  const rowOf = front.rowOf;
  const indexOf = front.indexOf;
  const order = front.order;
  const rows = source.lowerRow;
  const values = source.lowerValue;
  for (let k = source.lowerEnd(old - 1), end = source.lowerEnd(old); k < end; k++) {
    const row = findRow(rowOf, indexOf, order, indexAt(rows, k));
    if (row < 0) return false;
    store<T>(to + bytes<T>(row), numberAt<T>(values, k));
  }
  return true;
}

/** Writes F's entries into columns `first` to `last` − 1 of the zeroed panels. */
export function assembleEntries<T>(front: Front, first: i32, last: i32): void {
  const order = front.factor.tree.order;
  const symmetric = front.factor.symmetric;
  for (let pivot = first; pivot < min(last, front.pivots); pivot++) {
    const old = indexAt(order, front.node.firstPivot + pivot);
    const fits =
      assembleRow<T>(front, pivot, old, frontColumn<T>(front, symmetric ? 0 : 1, pivot)) &&
      (symmetric || assembleColumn<T>(front, old, frontColumn<T>(front, 0, pivot)));
    if (!fits) front.source.misfit = old;
  }
}

/** Looks for a misfit as `assembleEntries` does, in a front whose rows are numbered, and writes nothing. */
export function checkFit(front: Front): void {
  const source = front.source;
  const rowOf = front.rowOf;
  const indexOf = front.indexOf;
  const order = front.order;
  for (let pivot = 0; pivot < front.pivots; pivot++) {
    const place = front.node.firstPivot + pivot;
    const old = indexAt(front.factor.tree.order, place);
    let rows = 0;
    for (let k = indexAt(source.rowStart, old), end = indexAt(source.rowStart, old + 1); k < end; k++) {
      rows |= findRow(rowOf, indexOf, order, max(indexAt(source.position, indexAt(source.column, k)), place));
    }
    if (!front.factor.symmetric) {
      for (let k = source.lowerEnd(old - 1), end = source.lowerEnd(old); k < end; k++) {
        rows |= findRow(rowOf, indexOf, order, indexAt(source.lowerRow, k));
      }
    }
    if (rows < 0) source.misfit = old;
  }
}
