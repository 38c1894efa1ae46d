import type { CsrMatrix } from "@spal/kernels";
import { printable, refuse } from "./errors";
import type { Team } from "./team";

export type Format =
  "matrix-market" | "harwell-boeing" | "text" | "octave-text" | "mat4" | "mat5" | "mat7.3" | "npy" | "npz" | "petsc";

/** One array in a file, as its header describes it. */
export interface Variable {
  /** A field of a struct has a dotted name, such as `Problem.A`. The only array of a format without names is `A`. */
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  /** Only "sparse" and "dense" can be read. */
  readonly kind: "sparse" | "dense" | "other";
  /** For the kind "other", what it is instead: "complex", "text", "a cell array". */
  readonly description?: string;
}

/** All the values of a matrix, column after column. */
export interface Dense {
  readonly rows: number;
  readonly columns: number;
  readonly value: Float64Array;
}

export type Decoded = CsrMatrix | Dense;

/** What the caller is after, for files that can be understood in more than one way. */
export interface Purpose {
  readonly wants: "matrix" | "vectors";
  /** A number of rows or of columns that the result is known to have. */
  readonly length?: number;
  readonly square?: boolean;
  /** Takes a sentence on what was skipped or inferred. */
  readonly note?: (text: string) => void;
}

/** `count` consecutive rows, from the 0-based row `first`. */
export interface RowRange {
  readonly first: number;
  readonly count: number;
}

/** Some of the entries of a matrix: value[k] is at the 0-based position (row[k], column[k]). Repeats add up. */
export interface Entries {
  readonly rows: number;
  readonly columns: number;
  readonly row: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

/** A variable with the means to decode it. */
export interface StoredVariable extends Variable {
  decode(purpose: Purpose): Promise<Decoded>;
  /** Present if some rows, also of the transpose, can be read without holding the others. */
  decodeRows?(range: RowRange, transpose: boolean): Promise<CsrMatrix>;
  /** Present if the processes of a team can each read a part of the entries. `name` is that of the file. */
  decodePart?(name: string, team: Team): Promise<Entries>;
}

export interface Contents {
  readonly format: Format;
  readonly variables: readonly StoredVariable[];
}

/** Options for text files that do not say how they are written. */
export interface TextOptions {
  /** The index of the first row and column in triplets without a banner. */
  indexBase?: 0 | 1;
  /** The sign between the whole and the fractional part of a number. */
  decimalMark?: "." | ",";
  /** Whether three columns of bare numbers are the triplets of a sparse matrix or a dense table. */
  layout?: "triplets" | "dense";
  /** Whether a first line that may be a header or data, such as 0,1,2, is a header. */
  header?: boolean;
  /** Whether a first column that may be data or the numbers of the rows is the latter. */
  rowLabels?: boolean;
}

export const COMPLEX = "complex";
export const PICKLED = "a pickled Python object (save a sparse matrix with scipy.sparse.save_npz)";

/** A variable that is listed, but refuses to be read. */
export function unreadable(
  name: string,
  rows: number,
  columns: number,
  description: string,
  line?: number,
): StoredVariable {
  const reason = `${printable(name)} is ${description}; only real matrices and vectors can be read.`;
  return { name, rows, columns, kind: "other", description, decode: async () => refuse(reason, { line }) };
}

/** The description of an array that has too many dimensions to be a matrix. */
export function surplusDimensions(shape: readonly number[]): string | undefined {
  return shape.slice(2).some((size) => size !== 1) ? `an array of ${shape.length} dimensions` : undefined;
}

/** From values that are stored row after row. */
export function denseFromRows(rows: number, columns: number, byRows: Float64Array): Dense {
  if (rows <= 1 || columns <= 1) return { rows, columns, value: byRows };
  const value = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) value[j * rows + i] = byRows[i * columns + j];
  }
  return { rows, columns, value };
}
