import { type Numbers, startsOf } from "../world/communicator";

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

/** List r is values[starts[r]] to values[starts[r + 1] − 1]. */
export interface Lists<Values extends Numbers> {
  readonly starts: Int32Array;
  readonly values: Values;
}

export const differences = (starts: Int32Array): Int32Array => starts.subarray(1).map((end, i) => end - starts[i]);

export const lengthsOf = ({ rowStart }: Rows): Int32Array => differences(rowStart);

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

/** The lists of `base`, with list r of `added` appended to the list targets[r]. */
export function joinLists(base: Lists<Int32Array>, added: Lists<Int32Array>, targets: Int32Array): Lists<Int32Array> {
  const lengths = differences(base.starts);
  for (const [r, length] of differences(added.starts).entries()) lengths[targets[r]] += length;
  const starts = startsOf(lengths);
  const [next, values] = [starts.slice(), new Int32Array(starts[lengths.length])];
  const append = (from: Lists<Int32Array>, r: number, target: number): void => {
    values.set(from.values.subarray(from.starts[r], from.starts[r + 1]), next[target]);
    next[target] += from.starts[r + 1] - from.starts[r];
  };
  for (let r = 0; r < lengths.length; r++) append(base, r, r);
  for (let r = 0; r < targets.length; r++) append(added, r, targets[r]);
  return { starts, values };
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
