// Moves the rows of a matrix to other ranks, straight into their final places. They travel in rounds of bounded size,
// so that the move takes no memory beyond the matrix before and after. Stored zeros are left behind.
import { type ByRank, startsOf } from "../world/communicator";
import type { Rows } from "./rows";
import type { Scatter } from "./scatter";

/** The entries that a rank sends in one round, to all others together. */
const ROUND = 2 ** 18;

/** Rows as they are to arrive: column j is renamed to names[j], and row i is multiplied by signs[i]. */
export interface Departing extends Rows {
  readonly names: Int32Array;
  readonly signs: Float64Array;
}

export function countNonzeros({ rowStart, value }: Rows): Int32Array {
  const counts = new Int32Array(rowStart.length - 1);
  for (let i = 0; i < counts.length; i++) {
    let count = 0;
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) count += Number(value[k] !== 0);
    counts[i] = count;
  }
  return counts;
}

/** Writes the nonzeros of row i from position `at` on. */
function copyRow(from: Departing, i: number, toColumn: Int32Array, toValue: Float64Array, at: number): void {
  const { rowStart, column, value, names } = from;
  const sign = from.signs[i];
  for (let k = rowStart[i], end = rowStart[i + 1], to = at; k < end; k++) {
    if (value[k] === 0) continue;
    toColumn[to] = names[column[k]];
    toValue[to++] = sign * value[k];
  }
}

/** The next rows for each rank, from its place `next` in the served indices up to `last`. It advances `next`. */
function packRound(from: Departing, lengths: Int32Array, served: Int32Array, next: Int32Array, last: Int32Array) {
  const quota = ROUND / next.filter((place, rank) => place < last[rank]).length;
  const batch: number[] = [];
  const counts = next.map((_, rank) => {
    let entries = 0;
    for (; next[rank] < last[rank] && entries < quota; next[rank]++) {
      batch.push(served[next[rank]]);
      entries += lengths[served[next[rank]]];
    }
    return entries;
  });
  const starts = startsOf(batch.map((i) => lengths[i]));
  const [column, value] = [new Int32Array(starts[batch.length]), new Float64Array(starts[batch.length])];
  for (const [r, i] of batch.entries()) copyRow(from, i, column, value, starts[r]);
  return { column, value, counts };
}

/** Puts what has come from each rank into the rows from its place `next` in `position` on. It advances `next`. */
function unpackRound(
  columns: ByRank<Int32Array>,
  values: Float64Array,
  next: Int32Array,
  position: Int32Array,
  to: Rows,
) {
  let k = 0;
  columns.counts.forEach((count, rank) => {
    for (const end = k + count; k < end; ) {
      const row = position[next[rank]++];
      for (let at = to.rowStart[row], stop = to.rowStart[row + 1]; at < stop; at++, k++) {
        to.column[at] = columns.values[k];
        to.value[at] = values[k];
      }
    }
  });
}

/** The k-th wanted row becomes row position[k] of `to`, which has room for it. `lengths` counts the nonzeros of `from`. */
export function migrateRows(
  scatter: Scatter,
  from: Departing,
  lengths: Int32Array,
  position: Int32Array,
  to: Rows,
): void {
  const { communicator, served, wanted } = scatter;
  const { rank, size } = communicator;
  const [sendStarts, nextReceived] = [startsOf(served.counts), startsOf(wanted.counts)];
  const [nextSent, lastSent] = [sendStarts.slice(0, size), sendStarts.slice(1)];
  for (; nextSent[rank] < lastSent[rank]; nextSent[rank]++) {
    const row = position[nextReceived[rank]++];
    copyRow(from, served.values[nextSent[rank]], to.column, to.value, to.rowStart[row]);
  }
  while (!communicator.all(nextSent.every((place, other) => place === lastSent[other]))) {
    const { column, value, counts } = packRound(from, lengths, served.values, nextSent, lastSent);
    const columns = communicator.exchange({ values: column, counts });
    unpackRound(columns, communicator.exchange({ values: value, counts }).values, nextReceived, position, to);
  }
}
