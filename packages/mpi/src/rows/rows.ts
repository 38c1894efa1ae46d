import { startsOf } from "../world/communicator";

/** Compressed rows, whose columns may be in any order. */
export interface Rows {
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

/** A rank's rows, whose columns are its own unknowns and then its ghosts. So row i has its diagonal in column i. */
export interface LocalRows extends Rows {
  readonly rows: number;
  readonly columns: number;
}

export function lengthsOf({ rowStart }: Rows): Int32Array {
  return rowStart.subarray(1).map((end, i) => end - rowStart[i]);
}

/** Whether row i has a nonzero entry off the diagonal. The rows of boundary conditions and pinned unknowns have none. */
export function isCoupled({ rowStart, column, value }: LocalRows, i: number): boolean {
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (column[k] !== i && value[k] !== 0) return true;
  return false;
}

/** The indices from `first` to before `end`. */
export const indexRange = (first: number, end: number): Int32Array =>
  new Int32Array(end - first).map((_, k) => first + k);

/** The indices below `count` that pass the test. */
export function indicesWhere(count: number, test: (i: number) => unknown): Int32Array {
  const passed = new Int32Array(count);
  let found = 0;
  for (let i = 0; i < count; i++) if (test(i)) passed[found++] = i;
  return passed.slice(0, found);
}

/** values[indices[0]], values[indices[1]], … */
export function pick(values: ArrayLike<number>, indices: Int32Array): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let k = 0; k < indices.length; k++) picked[k] = values[indices[k]];
  return picked;
}

export function pickRows({ rowStart, column, value }: Rows, indices: Int32Array): Rows {
  const starts = startsOf(indices.map((i) => rowStart[i + 1] - rowStart[i]));
  const entries = starts[indices.length];
  const picked = { rowStart: starts, column: new Int32Array(entries), value: new Float64Array(entries) };
  for (let r = 0, to = 0; r < indices.length; r++) {
    for (let k = rowStart[indices[r]]; k < rowStart[indices[r] + 1]; k++, to++) {
      picked.column[to] = column[k];
      picked.value[to] = value[k];
    }
  }
  return picked;
}

/** The rows of `base`, with row r of `added` appended to the row targets[r]. */
export function joinRows(base: Rows, added: Rows, targets: Int32Array): Rows {
  const lengths = lengthsOf(base);
  for (const [r, length] of lengthsOf(added).entries()) lengths[targets[r]] += length;
  const rowStart = startsOf(lengths);
  const next = rowStart.slice();
  const [column, value] = [new Int32Array(rowStart[lengths.length]), new Float64Array(rowStart[lengths.length])];
  const append = (from: Rows, r: number, row: number): void => {
    for (let k = from.rowStart[r]; k < from.rowStart[r + 1]; k++, next[row]++) {
      column[next[row]] = from.column[k];
      value[next[row]] = from.value[k];
    }
  };
  for (let row = 0; row < lengths.length; row++) append(base, row, row);
  for (let r = 0; r < targets.length; r++) append(added, r, targets[r]);
  return { rowStart, column, value };
}

/** The same rows with column j renamed to names[j]. */
export function renameColumns({ rowStart, column, value }: Rows, names: ArrayLike<number>): Rows {
  const renamed = new Int32Array(column.length);
  for (let k = 0; k < column.length; k++) renamed[k] = names[column[k]];
  return { rowStart, column: renamed, value };
}

/** The position of the largest nonzero entry of row i among the columns that `eligible` marks, or −1. */
export function strongestEntry({ rowStart, column, value }: Rows, i: number, eligible: ArrayLike<number>): number {
  let strongest = -1;
  let size = 0;
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
    if (eligible[column[k]] && Math.abs(value[k]) > size) [strongest, size] = [k, Math.abs(value[k])];
  }
  return strongest;
}

/** How many elements of an ascending array are below `value`. */
export function countBelow(ascending: Int32Array, value: number): number {
  let low = 0;
  for (let high = ascending.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Each index once, in ascending order. It sorts its argument. */
export function distinct(indices: Int32Array): Int32Array {
  let count = 0;
  for (const index of indices.sort()) if (count === 0 || index !== indices[count - 1]) indices[count++] = index;
  return indices.slice(0, count);
}
