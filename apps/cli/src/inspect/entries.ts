// What can be said of a matrix of any shape.
import type { CsrMatrix } from "@spal/kernels";

export interface Range {
  readonly least: number;
  readonly most: number;
}

export interface EmptyLines {
  readonly count: number;
  /** The first few, counted from 1. */
  readonly first: readonly number[];
}

export interface EntryFacts {
  readonly rows: number;
  readonly columns: number;
  readonly entries: number;
  readonly storedZeros: number;
  readonly longestRow: number;
  /** Of the absolute values. The three ranges are missing for a zero matrix. */
  readonly magnitudes?: Range;
  /** Of the largest absolute value in each row that is not empty. */
  readonly rowMaxima?: Range;
  readonly columnMaxima?: Range;
  readonly emptyRows: EmptyLines;
  readonly emptyColumns: EmptyLines;
}

const MOST_EMPTY_LISTED = 100;

export function forEachNonzero(A: CsrMatrix, visit: (i: number, j: number, value: number) => void): void {
  const { rows, rowStart, column, value } = A;
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (value[k] !== 0) visit(i, column[k], value[k]);
  }
}

export function magnitudeRange(values: Float64Array): Range | undefined {
  let [least, most] = [Infinity, 0];
  for (let k = 0; k < values.length; k++) {
    if (values[k] === 0) continue;
    least = Math.min(least, Math.abs(values[k]));
    most = Math.max(most, Math.abs(values[k]));
  }
  return most > 0 ? { least, most } : undefined;
}

/** The largest absolute value in each row and in each column. */
export function lineMaxima(A: CsrMatrix): [Float64Array, Float64Array] {
  const [ofRow, ofColumn] = [new Float64Array(A.rows), new Float64Array(A.columns)];
  forEachNonzero(A, (i, j, value) => {
    ofRow[i] = Math.max(ofRow[i], Math.abs(value));
    ofColumn[j] = Math.max(ofColumn[j], Math.abs(value));
  });
  return [ofRow, ofColumn];
}

function emptyLines(maxima: Float64Array): EmptyLines {
  const first: number[] = [];
  let count = 0;
  for (let i = 0; i < maxima.length; i++) if (maxima[i] === 0 && count++ < MOST_EMPTY_LISTED) first.push(i + 1);
  return { count, first };
}

export function examineEntries(A: CsrMatrix): EntryFacts {
  const [ofRow, ofColumn] = lineMaxima(A);
  const lengths = new Int32Array(A.rows);
  forEachNonzero(A, (i) => lengths[i]++);
  return {
    rows: A.rows,
    columns: A.columns,
    entries: A.entries,
    storedZeros: A.entries - lengths.reduce((sum, length) => sum + length, 0),
    longestRow: lengths.reduce((most, length) => Math.max(most, length), 0),
    magnitudes: magnitudeRange(A.value),
    rowMaxima: magnitudeRange(ofRow),
    columnMaxima: magnitudeRange(ofColumn),
    emptyRows: emptyLines(ofRow),
    emptyColumns: emptyLines(ofColumn),
  };
}
