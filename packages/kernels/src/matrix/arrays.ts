import { MAX_INDEX } from "../check";
import { InputError } from "../errors";

/** Compressed sparse rows. Row i owns positions rowStart[i] to rowStart[i + 1] − 1 of `column` and `value`. */
export interface CsrArrays {
  readonly rows: number;
  readonly columns: number;
  /** Length rows + 1. */
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

export function checkEntries(entries: number): number {
  if (entries <= MAX_INDEX) return entries;
  throw new InputError("matrix", `The result would have ${entries} entries; the limit is ${MAX_INDEX}.`);
}

/** Turns `rowStart`, which holds the length of row i at i + 1, into offsets, and makes room for the entries. */
export function allocateRows(rows: number, columns: number, rowStart: Int32Array): CsrArrays {
  let entries = 0;
  for (let i = 1; i <= rows; i++) {
    entries += rowStart[i];
    rowStart[i] = entries;
  }
  checkEntries(entries);
  return { rows, columns, rowStart, column: new Int32Array(entries), value: new Float64Array(entries) };
}

/** Groups triplets by row. Within a row they stay in the order given. */
export function groupByRow(
  rows: number,
  columns: number,
  row: ArrayLike<number>,
  column: ArrayLike<number>,
  value: ArrayLike<number>,
): CsrArrays {
  const lengths = new Int32Array(rows + 1);
  for (let k = 0; k < row.length; k++) lengths[row[k] + 1]++;
  const grouped = allocateRows(rows, columns, lengths);
  const next = grouped.rowStart.slice(0, rows);
  for (let k = 0; k < row.length; k++) {
    const to = next[row[k]]++;
    grouped.column[to] = column[k];
    grouped.value[to] = value[k];
  }
  return grouped;
}

/** αAᵀ, by a counting sort. Its rows come out in ascending column order whether or not those of A are. */
export function transpose({ rows, columns, rowStart, column, value }: CsrArrays, alpha = 1): CsrArrays {
  const lengths = new Int32Array(columns + 1);
  for (let k = 0; k < column.length; k++) lengths[column[k] + 1]++;
  const result = allocateRows(columns, rows, lengths);
  const next = result.rowStart.slice(0, columns);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const to = next[column[k]]++;
      result.column[to] = i;
      result.value[to] = alpha * value[k];
    }
  }
  return result;
}

/** Sorts each row by column and adds up duplicates, in the order given. It may overwrite the arrays of A. */
export function canonical(A: CsrArrays): CsrArrays {
  let sorted = true;
  let distinct = true;
  const { rows, rowStart, column } = A;
  for (let i = 0; i < rows && sorted; i++) {
    for (let k = rowStart[i] + 1; k < rowStart[i + 1]; k++) {
      if (column[k] > column[k - 1]) continue;
      distinct = false;
      if (column[k] < column[k - 1]) sorted = false;
    }
  }
  return distinct ? A : addDuplicates(sorted ? A : sortRows(A));
}

/** Rows up to this length are sorted by insertion. */
const SHORT_ROW = 64;

/** A stable sort of each row, in place. Memory does not depend on the number of columns. */
function sortRows(A: CsrArrays): CsrArrays {
  const { rows, rowStart, column, value } = A;
  for (let i = 0; i < rows; i++) {
    const start = rowStart[i];
    const end = rowStart[i + 1];
    if (end - start > SHORT_ROW) {
      sortLongRow(column.subarray(start, end), value.subarray(start, end));
      continue;
    }
    for (let k = start + 1; k < end; k++) {
      const j = column[k];
      const entry = value[k];
      let to = k;
      for (; to > start && column[to - 1] > j; to--) {
        column[to] = column[to - 1];
        value[to] = value[to - 1];
      }
      column[to] = j;
      value[to] = entry;
    }
  }
  return A;
}

function sortLongRow(column: Int32Array, value: Float64Array): void {
  // A 64-bit key holds the column above the position (little-endian), which makes the native sort stable.
  const keys = new BigUint64Array(column.length);
  const halves = new Int32Array(keys.buffer);
  for (let k = 0; k < column.length; k++) {
    halves[2 * k] = k;
    halves[2 * k + 1] = column[k];
  }
  keys.sort();
  const unsorted = value.slice();
  for (let k = 0; k < column.length; k++) {
    value[k] = unsorted[halves[2 * k]];
    column[k] = halves[2 * k + 1];
  }
}

function addDuplicates(A: CsrArrays): CsrArrays {
  const { rows, rowStart, column, value } = A;
  let kept = 0;
  for (let i = 0, k = 0; i < rows; i++) {
    for (const end = rowStart[i + 1]; k < end; k++) {
      if (kept > rowStart[i] && column[kept - 1] === column[k]) {
        value[kept - 1] += value[k];
      } else {
        column[kept] = column[k];
        value[kept++] = value[k];
      }
    }
    rowStart[i + 1] = kept;
  }
  return truncate(A);
}

/** Releases the room beyond the last row's end. */
export function truncate(A: CsrArrays): CsrArrays {
  const entries = A.rowStart[A.rows];
  if (entries === A.column.length) return A;
  return { ...A, column: A.column.slice(0, entries), value: A.value.slice(0, entries) };
}
