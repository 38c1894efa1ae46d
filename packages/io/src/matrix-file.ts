import { type CsrMatrix, check } from "@spal/kernels";
import type { Inflate } from "./bytes/inflate";
import type { ReadProgress, Source } from "./bytes/source";
import { choose, chooseRightHandSide, matrixWish, vectorWish } from "./choose";
import { toSparse, toVectors } from "./convert";
import { inFile, printable, refuse } from "./errors";
import { openContents } from "./read/detect";
import type { Team } from "./team";
import type { Decoded, Entries, Format, Purpose, RowRange, StoredVariable, TextOptions, Variable } from "./variable";

export interface MatrixOptions {
  /** The variable to read. By default, the only one that fits. */
  variable?: string;
}

export interface VectorOptions extends MatrixOptions {
  /** The length that a vector must have. It also tells a leading count from a value, and rows from columns. */
  length?: number;
}

/** What is known of a matrix. It tells the readings of bare text apart, and is not checked otherwise. */
export interface ShapeOptions extends MatrixOptions {
  /** The number of its rows, or of its columns. */
  size?: number;
  square?: boolean;
}

export interface RowsOptions extends MatrixOptions {
  /** Reads rows of the transpose, which are columns of the stored matrix. */
  transpose?: boolean;
}

export interface OpenOptions extends TextOptions, MatrixOptions {
  /** Is told how far each pass through the file has come, from 0 to 1. */
  onProgress?: ReadProgress;
}

/** An opened file. Its variables are listed, and each is decoded only when it is asked for. It needs no closing. */
export interface MatrixFile {
  readonly name: string;
  readonly format: Format;
  readonly variables: readonly Variable[];
  /** The variable that was named when the file was opened, which is the default for every read. */
  readonly selected: string | undefined;
  /** What the reads so far have skipped, and how they have understood a text, in sentences. */
  readonly notes: readonly string[];
  /** The variables that no read has taken so far. */
  readonly unread: readonly Variable[];
  /** The variable that `matrix` would read. */
  findMatrix(options?: MatrixOptions): Promise<Variable>;
  /** The right-hand sides stored with that matrix, if any: a variable such as `b` or `rhs` beside it, of a fitting size. */
  findRightHandSide(options?: MatrixOptions): Promise<Variable | undefined>;
  matrix(options?: ShapeOptions): Promise<CsrMatrix>;
  /** Some rows of the matrix, with all its columns. The other rows are never held. For Matrix Market coordinates. */
  rows(range: RowRange, options?: RowsOptions): Promise<CsrMatrix>;
  /**
   * This process's part of the entries, where all the processes of a team make the call. Each reads its own range of
   * bytes. For Matrix Market and .npy; any other file gives undefined.
   */
  part(team: Team): Promise<Entries | undefined>;
  vector(options?: VectorOptions): Promise<Float64Array>;
  /** One or more vectors, stored as columns. */
  columns(options?: VectorOptions): Promise<Float64Array[]>;
}

export const OPEN_OPTIONS = ["variable", "indexBase", "decimalMark", "layout", "header", "rowLabels", "onProgress"];

/** Checks the names and values of any reading options. */
export function checkOptions(options: OpenOptions & VectorOptions & ShapeOptions, known: readonly string[]): void {
  check.keys("options", options, known);
  const { variable, length, size, indexBase, decimalMark, layout, onProgress } = options;
  if (variable !== undefined && typeof variable !== "string") check.refuse("variable", "a string", variable);
  if (length !== undefined) check.integer("length", length);
  if (size !== undefined) check.integer("size", size);
  for (const name of ["square", "header", "rowLabels"] as const) {
    if (options[name] !== undefined && typeof options[name] !== "boolean")
      check.refuse(name, "true or false", options[name]);
  }
  if (onProgress !== undefined && typeof onProgress !== "function")
    check.refuse("onProgress", "a function", onProgress);
  if (indexBase !== undefined) check.integer("indexBase", indexBase, 0, 1);
  if (decimalMark !== undefined && decimalMark !== "." && decimalMark !== ",") {
    check.refuse("decimalMark", '"." or ","', decimalMark);
  }
  if (layout !== undefined) check.choice("layout", layout, ["triplets", "dense"]);
}

const describe = ({ name, rows, columns, kind, description }: Variable): Variable =>
  description === undefined ? { name, rows, columns, kind } : { name, rows, columns, kind, description };

export async function openSource(
  name: string,
  source: Source,
  inflate: Inflate,
  open: OpenOptions,
): Promise<MatrixFile> {
  const { format, variables } = await inFile(name, () => openContents(source, inflate, open));
  const selected = open.variable;
  const notes = new Set<string>();
  const unread = new Set(variables);

  function findMatrix(options: MatrixOptions): StoredVariable {
    checkOptions(options, ["variable"]);
    return choose(variables, options.variable ?? selected, matrixWish);
  }

  function findRightHandSide(matrix: StoredVariable): Variable | undefined {
    const found = chooseRightHandSide(variables, matrix);
    return found && describe(found);
  }

  function decode(variable: StoredVariable, purpose: Purpose): Promise<Decoded> {
    unread.delete(variable);
    return variable.decode({
      ...purpose,
      note: (text) => notes.add(variables.length > 1 ? `${printable(variable.name)}: ${text}` : text),
    });
  }

  async function readMatrix(options: ShapeOptions): Promise<CsrMatrix> {
    checkOptions(options, ["variable", "size", "square"]);
    const { variable, size: length, square } = options;
    return toSparse(await decode(findMatrix({ variable }), { wants: "matrix", length, square }));
  }

  async function readRows(range: RowRange, options: RowsOptions): Promise<CsrMatrix> {
    checkOptions(options, ["variable", "transpose"]);
    const { variable, transpose = false } = options;
    if (typeof transpose !== "boolean") check.refuse("transpose", "true or false", transpose);
    const { decodeRows, ...shape } = findMatrix({ variable });
    const rows = transpose ? shape.columns : shape.rows;
    check.keys("range", range, ["first", "count"], "key");
    check.integer("count", range.count, 0, rows - check.integer("first", range.first, 0, rows));
    if (decodeRows !== undefined) return decodeRows(range, transpose);
    return refuse("Only a real matrix in Matrix Market coordinate format can be read a few rows at a time.");
  }

  async function readVectors(options: VectorOptions, single: boolean): Promise<Float64Array[]> {
    checkOptions(options, ["variable", "length"]);
    const { length } = options;
    const variable = choose(variables, options.variable ?? selected, vectorWish(length));
    const decoded = await decode(variable, { wants: "vectors", length });
    if (single && decoded.rows !== 1 && decoded.columns !== 1) {
      refuse(`One vector is needed, but what the file holds is ${decoded.rows}×${decoded.columns}.`);
    }
    return toVectors(decoded, length);
  }

  return {
    name,
    format,
    variables: variables.map(describe),
    selected,
    get notes() {
      return [...notes];
    },
    get unread() {
      return [...unread].map(describe);
    },
    findMatrix: (options = {}) => inFile(name, async () => describe(findMatrix(options))),
    findRightHandSide: (options = {}) => inFile(name, async () => findRightHandSide(findMatrix(options))),
    matrix: (options = {}) => inFile(name, () => readMatrix(options)),
    rows: (range, options = {}) => inFile(name, () => readRows(range, options)),
    part: async (team) => variables[0]?.decodePart?.(name, team),
    vector: (options = {}) => inFile(name, async () => (await readVectors(options, true))[0]),
    columns: (options = {}) => inFile(name, () => readVectors(options, false)),
  };
}
