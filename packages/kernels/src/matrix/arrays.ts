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
  const { rows, rowStart, column } = A;
  let spare: Entries = { column: new Int32Array(0), value: new Float64Array(0) };
  let distinct = true;
  for (let i = 0; i < rows; i++) {
    const start = rowStart[i];
    const end = rowStart[i + 1];
    if (ascendsStrictly(column, start, end)) continue;
    if (end - start <= SHORT_ROW) {
      sortByInsertion(A, start, end);
    } else {
      if (end - start > spare.value.length) {
        spare = { column: new Int32Array(2 * (end - start)), value: new Float64Array(2 * (end - start)) };
      }
      while (mergeRuns(A, start, end, spare) > 1);
    }
    distinct &&= ascendsStrictly(column, start, end);
  }
  return distinct ? A : addDuplicates(A);
}

/** Rows up to this length are sorted by insertion, and longer ones by merging. Both sorts are stable. */
const SHORT_ROW = 64;

function ascendsStrictly(column: Int32Array, start: number, end: number): boolean {
  for (let k = start + 1; k < end; k++) if (column[k] <= column[k - 1]) return false;
  return true;
}

function sortByInsertion({ column, value }: Entries, start: number, end: number): void {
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

/** The end of the ascending run that begins at `start`. */
function endOfRun(column: Int32Array, start: number, end: number): number {
  let k = Math.min(start + 1, end);
  while (k < end && column[k - 1] <= column[k]) k++;
  return k;
}

type Entries = Pick<CsrArrays, "column" | "value">;

/** One pass of a natural merge sort, which joins each pair of ascending runs. Returns how many may be left. */
function mergeRuns({ column, value }: Entries, start: number, end: number, spare: Entries): number {
  let runs = 0;
  for (let to = start; to < end; runs++) {
    const middle = endOfRun(column, to, end);
    if (middle === end) return runs + 1;
    const length = middle - to;
    const stop = endOfRun(column, middle, end);
    for (let k = 0; k < length; k++) {
      spare.column[k] = column[to + k];
      spare.value[k] = value[to + k];
    }
    for (let left = 0, right = middle; left < length; to++) {
      const takesRight = right < stop && column[right] < spare.column[left];
      column[to] = takesRight ? column[right] : spare.column[left];
      value[to] = takesRight ? value[right++] : spare.value[left++];
    }
    to = stop;
  }
  return runs;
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
