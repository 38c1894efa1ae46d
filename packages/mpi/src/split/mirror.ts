import type { CsrMatrix } from "@spal/kernels";
import type { ParallelMatrix } from "../rows/parallel-matrix";
import { indicesWhere } from "../rows/rows";

/** The rows that the caller gave to each rank. */
export interface GivenMatrix {
  /** With global columns. */
  readonly rows: CsrMatrix;
  /** The same entries in the same order, with local columns. */
  readonly K: ParallelMatrix;
  /** For each own row. */
  readonly diagonal: Float64Array;
}

/** Kⱼᵢ for the entry Kᵢⱼ at each of some positions in the own rows, or 0 for the position −1. Its owner is asked. */
export function mirrorEntries({ rows, K }: GivenMatrix, row: ArrayLike<number>, position: Int32Array): Float64Array {
  const { communicator, first } = K.ownership;
  const columnOf = (q: number): number => rows.column[position[q]];
  const asking = indicesWhere(position.length, (q) => position[q] >= 0).sort((a, b) => columnOf(a) - columnOf(b));
  const questions = K.ownership.byOwner(asking.map(columnOf));
  const asked = communicator.exchange(questions);
  const columns = communicator.exchange({ ...questions, values: asking.map((q) => first + row[q]) }).values;
  const found = Float64Array.from(columns, (j, k) => rows.get(asked.values[k] - first, j));
  const answers = communicator.exchange({ values: found, counts: asked.counts }).values;
  const mirrored = new Float64Array(position.length);
  for (let k = 0; k < asking.length; k++) mirrored[asking[k]] = answers[k];
  return mirrored;
}
