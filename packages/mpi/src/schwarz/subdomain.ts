import { CsrMatrix } from "@spal/kernels";
import { localizeColumns } from "../rows/local-columns";
import type { ParallelMatrix } from "../rows/parallel-matrix";
import { countBelow, indicesWhere, pickRows, type Rows } from "../rows/rows";
import { Scatter } from "../rows/scatter";

/** A rank's unknowns and those of its overlap, numbered together with the multipliers last. */
export interface Subdomain {
  /** The rows and columns of M for these unknowns. */
  readonly M: CsrMatrix;
  readonly multipliers: number;
  readonly overlap: Scatter;
  /** The number of each own unknown, and then of each in the overlap. */
  readonly place: Int32Array;
}

/** The unknowns of other ranks within `layers` steps in the graph, and their rows. */
function growOverlap(K: ParallelMatrix, own: Rows, layers: number): { overlap: Scatter; rows: Rows } {
  let indices = layers > 0 ? K.ghosts : new Int32Array(0);
  for (let layer = 1; ; layer++) {
    const overlap = new Scatter(K.ownership, indices);
    const rows = overlap.rows(pickRows(own, overlap.served.values));
    if (layer >= layers) return { overlap, rows };
    const reached = new Int32Array(indices.length + rows.column.length);
    reached.set(indices);
    reached.set(rows.column, indices.length);
    indices = localizeColumns(K.ownership, reached, reached);
  }
}

/** `shift` is the diagonal of M − K for the own rows, which is positive just for multipliers. */
export function gatherSubdomain(K: ParallelMatrix, shift: Float64Array, layers: number): Subdomain {
  const { ownership } = K;
  const { first, count } = ownership;
  const own = K.globalRows();
  const { overlap, rows: foreign } = growOverlap(K, own, layers);
  const indices = overlap.wanted.values;
  const size = count + indices.length;
  const shifts = new Float64Array(size);
  shifts.set(shift);
  shifts.set(overlap.entries(shift), count);

  const primal = indicesWhere(size, (i) => shifts[i] === 0).length;
  const next = [0, primal];
  const place = new Int32Array(size).map((_, i) => next[shifts[i] === 0 ? 0 : 1]++);

  const capacity = own.value.length + foreign.value.length + size - primal;
  const [row, column, value] = [new Int32Array(capacity), new Int32Array(capacity), new Float64Array(capacity)];
  let entries = 0;
  const add = (i: number, j: number, entry: number): void => {
    row[entries] = place[i];
    column[entries] = place[j];
    value[entries++] = entry;
  };
  for (let i = 0; i < size; i++) {
    const [rows, r] = i < count ? [own, i] : [foreign, i - count];
    for (let k = rows.rowStart[r]; k < rows.rowStart[r + 1]; k++) {
      const j = rows.column[k];
      if (ownership.owns(j)) add(i, j - first, rows.value[k]);
      else if (indices[countBelow(indices, j)] === j) add(i, count + countBelow(indices, j), rows.value[k]);
    }
    if (shifts[i] !== 0) add(i, i, shifts[i]);
  }
  const M = CsrMatrix.fromTriplets({
    rows: size,
    columns: size,
    row: row.subarray(0, entries),
    column: column.subarray(0, entries),
    value: value.subarray(0, entries),
  });
  return { M, multipliers: size - primal, overlap, place };
}
