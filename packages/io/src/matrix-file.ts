import { type CsrMatrix, check } from "@spal/kernels";
import type { Inflate } from "./bytes/inflate";
import type { Source } from "./bytes/source";
import { choose, isRightHandSideName, matrixWish, vectorWish } from "./choose";
import { toMatrix, toVectors } from "./convert";
import { inFile, refuse } from "./errors";
import { openContents } from "./read/detect";
import type { Team } from "./team";
import type { Entries, Format, RowRange, StoredVariable, TextOptions, Variable } from "./variable";

export interface MatrixOptions {
  /** The variable to read. By default, the only one that fits. */
  variable?: string;
}

export interface VectorOptions extends MatrixOptions {
  /** The length that a vector must have. It also tells a leading count from a value, and rows from columns. */
  length?: number;
}

export interface RowsOptions extends MatrixOptions {
  /** Reads rows of the transpose, which are columns of the stored matrix. */
  transpose?: boolean;
}

export interface OpenOptions extends TextOptions, MatrixOptions {}

/** An opened file. Its variables are listed, and each is decoded only when it is asked for. It needs no closing. */
export interface MatrixFile {
  readonly name: string;
  readonly format: Format;
  readonly variables: readonly Variable[];
  /** The variable that was named when the file was opened, which is the default for every read. */
  readonly selected: string | undefined;
  /** The variable that `matrix` would read. */
  findMatrix(options?: MatrixOptions): Promise<Variable>;
  /** The right-hand sides stored with that matrix, if any: the variable `b` or `rhs` beside it, of a fitting size. */
  findRightHandSide(options?: MatrixOptions): Promise<Variable | undefined>;
  matrix(options?: MatrixOptions): Promise<CsrMatrix>;
  /** Some rows of the matrix, with all its columns. The other rows are never held. For Matrix Market coordinates. */
  rows(range: RowRange, options?: RowsOptions): Promise<CsrMatrix>;
  /**
   * This process's part of the entries, where all the processes of a team make the call. Each reads its own range of
   * bytes. For Matrix Market; any other file gives undefined.
   */
  part(team: Team): Promise<Entries | undefined>;
  vector(options?: VectorOptions): Promise<Float64Array>;
  /** One or more vectors, stored as columns. */
  columns(options?: VectorOptions): Promise<Float64Array[]>;
}

export const OPEN_OPTIONS = ["variable", "indexBase", "decimalMark", "layout"];

/** Checks the names and values of any reading options. */
export function checkOptions(options: OpenOptions & VectorOptions, known: readonly string[]): void {
  check.keys("options", options, known);
  const { variable, length, indexBase, decimalMark, layout } = options;
  if (variable !== undefined && typeof variable !== "string") check.refuse("variable", "a string", variable);
  if (length !== undefined) check.integer("length", length);
  if (indexBase !== undefined) check.integer("indexBase", indexBase, 0, 1);
  if (decimalMark !== undefined && decimalMark !== "." && decimalMark !== ",") {
    check.refuse("decimalMark", '"." or ","', decimalMark);
  }
  if (layout !== undefined) check.choice("layout", layout, ["triplets", "dense"]);
}

const describe = ({ name, rows, columns, kind, description }: Variable): Variable =>
  description === undefined ? { name, rows, columns, kind } : { name, rows, columns, kind, description };

const parentOf = (name: string): string => name.slice(0, name.lastIndexOf(".") + 1);

export async function openSource(
  name: string,
  source: Source,
  inflate: Inflate,
  open: OpenOptions,
): Promise<MatrixFile> {
  const { format, variables } = await inFile(name, () => openContents(source, inflate, open));
  const selected = open.variable;

  function findMatrix(options: MatrixOptions): StoredVariable {
    checkOptions(options, ["variable"]);
    return choose(variables, options.variable ?? selected, matrixWish);
  }

  function findRightHandSide(matrix: Variable): Variable | undefined {
    const found = variables.filter(
      (other) =>
        other !== matrix &&
        isRightHandSideName(other.name) &&
        parentOf(other.name) === parentOf(matrix.name) &&
        other.rows * other.columns > 0 &&
        (other.rows === matrix.rows || (other.rows === 1 && other.columns === matrix.rows)),
    );
    return found.length === 0
      ? undefined
      : describe(choose(found, undefined, { ...vectorWish(matrix.rows), preferences: [] }));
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
    const decoded = await variable.decode({ wants: "vectors", length });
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
    findMatrix: (options = {}) => inFile(name, async () => describe(findMatrix(options))),
    findRightHandSide: (options = {}) => inFile(name, async () => findRightHandSide(findMatrix(options))),
    matrix: (options = {}) => inFile(name, async () => toMatrix(await findMatrix(options).decode({ wants: "matrix" }))),
    rows: (range, options = {}) => inFile(name, () => readRows(range, options)),
    part: async (team) => variables[0]?.decodePart?.(name, team),
    vector: (options = {}) => inFile(name, async () => (await readVectors(options, true))[0]),
    columns: (options = {}) => inFile(name, () => readVectors(options, false)),
  };
}
