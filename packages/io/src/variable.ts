import type { CsrMatrix } from "@spal/kernels";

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
  readonly length?: number;
}

/** A variable with the means to decode it. */
export interface StoredVariable extends Variable {
  decode(purpose: Purpose): Promise<Decoded>;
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
}
