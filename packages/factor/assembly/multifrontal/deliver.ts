// A front reads its pivot rows straight from A, but cannot find its pivot columns there. So the entries below the
// diagonal are first delivered to their fronts, column by column. They wait in the front's own part of the factor,
// which is not written until they have been read: the scaled values in L, and their rows' new indices in U.
// A factor with further memories has no such room in the heap, so its entries wait in two arrays of their own.
import { bytes } from "@spal/kernels/assembly/dense/layout";
import { Factor } from "./factor";
import { ROWS_PER_CALL, Source } from "./source";
import { factorEntriesOf, indexAt, Node, numberAt, setIndex, setNumber } from "./tree";

/** Turns the counts of a front's columns into places from `start` on, and returns their end. */
export function placeFront(source: Source, node: Node, start: i32): i32 {
  const stride = source.cursorBytes;
  const end = source.cursorsOf(source.parts);
  let place = start;
  for (let index = node.firstPivot, last = index + node.pivots; index < last; index++) {
    for (let cursor = source.cursors + bytes<i32>(index); cursor < end; cursor += stride) {
      const count = load<i32>(cursor);
      store<i32>(cursor, place);
      place += count;
    }
  }
  return place;
}

/**
 * Follows `surveyParts`, and returns how many entries there are if they wait `apart`. Nothing may be delivered if
 * this finds a misfit.
 */
export function placeColumns(source: Source, factor: Factor, apart: bool): i32 {
  let end = 0;
  source.deliveredApart = apart;
  for (let front = 0; front < source.tree.fronts; front++) {
    const node = source.tree.node(front);
    const start = apart ? end : <i32>(node.factorOffset >> (factor.single ? 2 : 3));
    end = placeFront(source, node, start);
    if (<i64>(<u32>(end - start)) > factorEntriesOf(node)) source.misfit = true;
  }
  return end;
}

export function setDelivery(source: Source, values: usize, rows: usize): void {
  source.deliveredValues = values;
  source.deliveredRows = rows;
}

function deliverAs<T>(source: Source, cursors: usize, first: i32, last: i32): void {
  const position = source.tree.position;
  const columns = source.column;
  for (let row = first; row < last; row++) {
    const rowScale = numberAt<f64>(source.rowScale, row);
    const place = indexAt(position, row);
    for (let k = indexAt(source.rowStart, row), end = indexAt(source.rowStart, row + 1); k < end; k++) {
      const column = indexAt(columns, k);
      const index = indexAt(position, column);
      if (index >= place || numberAt<f64>(source.value, k) === 0) continue;
      const to = indexAt(cursors, index);
      const value = rowScale * numberAt<f64>(source.value, k) * numberAt<f64>(source.columnScale, column);
      setIndex(cursors, index, to + 1);
      setNumber<T>(source.deliveredValues, to, <T>(value * source.scale));
      store<i32>(source.deliveredRows + bytes<T>(to), place);
    }
  }
}

export function deliverRows(source: Source, factor: Factor, cursors: usize, first: i32, last: i32): void {
  if (factor.single) deliverAs<f32>(source, cursors, first, last);
  else deliverAs<f64>(source, cursors, first, last);
}

/** A block kernel over the parts. Afterwards the last part's cursors are the ends of the columns. */
export function deliverParts(firstPart: i32, lastPart: i32, source: Source, factor: Factor): void {
  for (let part = firstPart; part < lastPart; part++) {
    const start = source.firstRowOf(part);
    const end = source.firstRowOf(part + 1);
    for (let done = 0; done < end - start; done += ROWS_PER_CALL) {
      const rows = min(ROWS_PER_CALL, end - start - done);
      // Parts that hold different components of one field visit the same fronts. Going the same way, they fall into
      // step and both take the fault of each new page.
      const first = part & 1 ? end - done - rows : start + done;
      deliverRows(source, factor, source.cursorsOf(part), first, first + rows);
    }
  }
}

/** Where the entries that were delivered to a column of a front start, in bytes within either array. */
// @inline
export function deliveredBefore<T>(source: Source, node: Node, pivot: i32): usize {
  if (pivot === 0 && !source.deliveredApart) return node.factorOffset;
  if (node.firstPivot + pivot === 0) return 0;
  return bytes<T>(indexAt(source.cursorsOf(source.parts - 1), node.firstPivot + pivot - 1));
}
