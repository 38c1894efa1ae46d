import type { CsrMatrix } from "@spal/kernels";
import { type RowSurvey, UNCOUPLED } from "@spal/solvers/engine";
import type { Ownership } from "../rows/ownership";
import { ParallelMatrix } from "../rows/parallel-matrix";
import { startsOf } from "../world/communicator";
import { surveyRows } from "./row-rules";

/** The rows that the caller gave to each rank. */
export interface GivenMatrix {
  /** Each row is in the order of its global columns. */
  readonly K: ParallelMatrix;
  /** Of the local rows, with an entry for each local column. Of a ghost, `strongest` tells only if it is coupled. */
  readonly survey: RowSurvey;
}

/** With `overwrite`, the local columns take the place of the global ones. */
export function surveyMatrix(ownership: Ownership, rows: CsrMatrix, overwrite = false): GivenMatrix {
  const K = ParallelMatrix.fromRows(ownership, rows, overwrite ? rows.column : undefined);
  const own = surveyRows(K.local, rows.rows);
  const survey = {
    ...own,
    diagonal: K.withGhosts(own.diagonal),
    strongest: new Int32Array(K.withGhosts(own.strongest)),
  };
  return { K, survey };
}

export const isCoupled = ({ survey }: GivenMatrix, column: number): boolean => survey.strongest[column] !== UNCOUPLED;

/** The row and the position of each entry off the diagonal that is not zero, in some of the own rows. */
export function entriesOf({ K: { local } }: GivenMatrix, rows: Int32Array): { row: Int32Array; position: Int32Array } {
  const { rowStart, column, value } = local;
  const most = rows.reduce((sum, i) => sum + rowStart[i + 1] - rowStart[i], 0);
  const [row, position] = [new Int32Array(most), new Int32Array(most)];
  let count = 0;
  for (const i of rows) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      if (column[k] === i || value[k] === 0) continue;
      row[count] = i;
      position[count++] = k;
    }
  }
  return { row: row.subarray(0, count), position: position.subarray(0, count) };
}

/** The entry of an own row in the global column j, or 0. */
function entryAt(K: ParallelMatrix, i: number, j: number): number {
  const { rowStart, column, value } = K.local;
  for (let low = rowStart[i], high = rowStart[i + 1]; low < high; ) {
    const middle = (low + high) >>> 1;
    const found = K.globalIndex(column[middle]);
    if (found === j) return value[middle];
    if (found < j) low = middle + 1;
    else high = middle;
  }
  return 0;
}

/** Kⱼᵢ for the entry Kᵢⱼ at each of some positions in the own rows, or 0 for the position −1. Its owner is asked. */
export function mirrorEntries({ K }: GivenMatrix, row: Int32Array, position: Int32Array): Float64Array {
  const { ownership } = K;
  const { communicator, first } = ownership;
  const columnOf = (q: number): number => K.globalIndex(K.local.column[position[q]]);
  const mirrored = new Float64Array(position.length);
  const counts = new Int32Array(communicator.size);
  const asking: number[] = [];
  for (let q = 0; q < position.length; q++) {
    if (position[q] < 0) continue;
    const j = columnOf(q);
    if (ownership.owns(j)) mirrored[q] = entryAt(K, j - first, first + row[q]);
    else asking.push(q);
  }
  for (const q of asking) counts[ownership.ownerOf(columnOf(q))]++;
  const [next, byOwner] = [startsOf(counts), new Int32Array(asking.length)];
  for (const q of asking) byOwner[next[ownership.ownerOf(columnOf(q))]++] = q;
  const asked = communicator.exchange({ values: byOwner.map(columnOf), counts });
  const columns = communicator.exchange({ values: byOwner.map((q) => first + row[q]), counts }).values;
  const found = new Float64Array(columns.length).map((_, k) => entryAt(K, asked.values[k] - first, columns[k]));
  const answers = communicator.exchange({ values: found, counts: asked.counts }).values;
  for (let k = 0; k < byOwner.length; k++) mirrored[byOwner[k]] = answers[k];
  return mirrored;
}
