// Gives a matrix in compressed rows the order and the signs of a Partition (src/matrix/partition.ts), where it lies.
import { Bytes, Ints, Reals } from "../../arrays";

@unmanaged
export class Rearrangement {
  rowStart: Ints;
  column: Ints;
  value: Reals;
  signs: Bytes;
  split: i32;
  /** The new number of each row and column. */
  place: Ints;
  newStart: Ints;
  /** Take the rows from `split` on, until the others have moved out of their way. */
  asideColumn: Ints;
  asideValue: Reals;
  /** Take one row's entries in the columns from `split` on. */
  lateColumn: Ints;
  lateValue: Reals;
}

/** For a partition that keeps the order. */
export function negateRows(first: i32, last: i32, rowStart: Ints, value: Reals, signs: Bytes): void {
  for (let i = first; i < last; i++) {
    if (signs[i] > 0) continue;
    const end = rowStart[i + 1];
    let k = rowStart[i];
    for (; k + 2 <= end; k += 2) {
      const pair = changetype<usize>(value.from(k));
      v128.store(pair, f64x2.neg(v128.load(pair)));
    }
    if (k < end) value[k] = -value[k];
  }
}

export function findPlaces(rows: i32, rowStart: Ints, order: Ints, place: Ints, newStart: Ints): void {
  newStart[0] = 0;
  for (let row = 0; row < rows; row++) {
    const i = order[row];
    place[i] = row;
    newStart[row + 1] = newStart[row] + rowStart[i + 1] - rowStart[i];
  }
}

/** The ranges must come in order: a row of the first part moves towards the front, over rows that have left. */
export function moveRows(first: i32, last: i32, A: Rearrangement): void {
  const column = A.column;
  const value = A.value;
  const place = A.place;
  const split = A.split;
  const lateColumn = A.lateColumn;
  const lateValue = A.lateValue;
  for (let i = first; i < last; i++) {
    const aside = place[i] >= split;
    const toColumn = aside ? A.asideColumn : column;
    const toValue = aside ? A.asideValue : value;
    const sign = A.signs[i] as f64;
    let to = A.newStart[place[i]] - (aside ? A.newStart[split] : 0);
    let late = 0;
    for (let k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) {
      // Each entry is written to both places, and only one of them moves on: a branch could not be predicted.
      const j = place[column[k]];
      const entry = sign * value[k];
      toColumn[to] = j;
      toValue[to] = entry;
      lateColumn[late] = j;
      lateValue[late] = entry;
      to += i32(j < split);
      late += i32(j >= split);
    }
    for (let k = 0; k < late; k++) {
      toColumn[to + k] = lateColumn[k];
      toValue[to + k] = lateValue[k];
    }
  }
}
