import type { CsrArrays } from "./arrays";

/**
 * A new order and new signs for a square matrix: row and column k are the old order[k], and old row i is multiplied by
 * rowSigns[i]. The order ascends up to place `split`, and again from there on, so no row needs sorting.
 */
export interface Partition {
  readonly order: Int32Array;
  readonly split: number;
  readonly rowSigns: Int8Array;
}

/** Rows for each call of a loop. Optimised code takes over from one call to the next. */
const ROWS_PER_CALL = 256;

/** Whether a partition leaves every unknown in its place. */
export const keepsOrder = ({ order, split }: Partition): boolean => split === 0 || order[split - 1] === split - 1;

function copyWithSigns(A: CsrArrays, rowSigns: Int8Array, { rowStart, column, value }: CsrArrays): void {
  rowStart.set(A.rowStart);
  column.set(A.column);
  for (let i = 0, end = 0; i < A.rows; i = end) {
    end = rowSigns.indexOf(-rowSigns[i], i);
    if (end < 0) end = A.rows;
    if (rowSigns[i] > 0) value.set(A.value.subarray(rowStart[i], rowStart[end]), rowStart[i]);
    else negate(A.value, value, rowStart[i], rowStart[end]);
  }
}

function negate(from: Float64Array, to: Float64Array, start: number, end: number): void {
  for (let k = start; k < end; k++) to[k] = -from[k];
}

/** A row's entries of the first part go to its front, and the others to its back, in reverse until the row is done. */
function moveRows(A: CsrArrays, partition: Partition, position: Int32Array, first: number, target: CsrArrays): void {
  const { order, split, rowSigns } = partition;
  const { rowStart, column, value } = target;
  const { rowStart: oldStart, column: oldColumn, value: oldValue } = A;
  for (let row = first, last = Math.min(first + ROWS_PER_CALL, A.rows); row < last; row++) {
    const i = order[row];
    const sign = rowSigns[i];
    let front = rowStart[row];
    const end = front + oldStart[i + 1] - oldStart[i];
    for (let k = oldStart[i], back = end - 1; front <= back; k++) {
      const j = position[oldColumn[k]];
      const early = (j - split) >> 31;
      const to = back ^ ((back ^ front) & early);
      column[to] = j;
      value[to] = sign * oldValue[k];
      front -= early;
      back += ~early;
    }
    for (let back = end - 1; front < back; front++, back--) {
      const j = column[front];
      const entry = value[front];
      column[front] = column[back];
      value[front] = value[back];
      column[back] = j;
      value[back] = entry;
    }
    rowStart[row + 1] = end;
  }
}

/** Writes the rearranged A into arrays of the same lengths, in one pass. */
export function writePartitioned(A: CsrArrays, partition: Partition, target: CsrArrays): void {
  if (keepsOrder(partition)) {
    copyWithSigns(A, partition.rowSigns, target);
    return;
  }
  const position = new Int32Array(A.rows);
  for (let k = 0; k < A.rows; k++) position[partition.order[k]] = k;
  target.rowStart[0] = 0;
  for (let first = 0; first < A.rows; first += ROWS_PER_CALL) moveRows(A, partition, position, first, target);
}
