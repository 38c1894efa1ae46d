// The plain forms in which a caller gives a matrix, and their checks.
import { check, checkArray } from "../check";
import { InputError } from "../errors";
import { type CsrArrays, canonical, groupByRow, transpose } from "./arrays";
import { completeSymmetric } from "./symmetry";

/** 0-based. A BigInt64Array will do. */
export type Indices = ArrayLike<number> | ArrayLike<bigint>;

interface Shape {
  rows: number;
  columns: number;
  /** True if the entries are one triangle of a symmetric matrix, to be mirrored. The whole of one is taken as it is. */
  symmetric?: boolean;
}

/** Entry k is value[k], at the 0-based position (row[k], column[k]). */
export interface TripletInput<Index extends Indices = ArrayLike<number>> extends Shape {
  row: Index;
  column: Index;
  value: ArrayLike<number>;
}

/** SciPy's `indptr`, `indices` and `data` of a CSR matrix. */
export interface CsrInput<Index extends Indices = ArrayLike<number>> extends Shape {
  rowStart: Index;
  column: Index;
  value: ArrayLike<number>;
}

/** SciPy's `indptr`, `indices` and `data` of a CSC matrix. */
export interface CscInput<Index extends Indices = ArrayLike<number>> extends Shape {
  columnStart: Index;
  row: Index;
  value: ArrayLike<number>;
}

/** An array of rows, or all the values in one array, row after row. */
export type DenseInput = readonly ArrayLike<number>[] | (Shape & { value: ArrayLike<number> });

const toNumber = (value: number | bigint): number => (typeof value === "bigint" ? Number(value) : value);

/** Anything but a list of BigInts is left for the checks to judge. */
function toNumbers(indices: Indices): ArrayLike<number> {
  return typeof indices?.[0] === "bigint" ? Array.from<number | bigint, number>(indices, toNumber) : (indices as never);
}

function readShape(input: Shape): Shape {
  return {
    rows: check.integer("rows", toNumber(input?.rows)),
    columns: check.integer("columns", toNumber(input.columns)),
  };
}

/** For arrays that come from arithmetic on finite values, which can still overflow. */
export function checkOverflow(arrays: CsrArrays): CsrArrays {
  const { rowStart, column, value } = arrays;
  for (let k = 0; k < value.length; k++) {
    if (Number.isFinite(value[k])) continue;
    const row = rowStart.findIndex((start) => start > k) - 1;
    throw new InputError("value", `The entry in row ${row}, column ${column[k]} overflows.`, k);
  }
  return arrays;
}

/** Sorts the entries, adds up duplicates, and heeds the fields of `input` that say what the entries stand for. */
function complete(arrays: CsrArrays, input: object): CsrArrays {
  const fields = input as Record<string, unknown>;
  const { symmetric = false } = fields;
  for (const name of ["transpose", "transposed"]) {
    // A matrix object may have a method of that name.
    if (!fields[name] || typeof fields[name] === "function") continue;
    throw new InputError(name, `A matrix has no field "${name}". Build it as it is stored, and call its transpose().`);
  }
  if (typeof symmetric !== "boolean") check.refuse("symmetric", "true or false", symmetric);
  const tidy = canonical(arrays);
  if (tidy.value.length < arrays.value.length) checkOverflow(tidy);
  return symmetric ? completeSymmetric(tidy, "the matrix") : tidy;
}

export function readTriplets(input: TripletInput<Indices>): CsrArrays {
  const { rows, columns } = readShape(input);
  const [row, column, value] = [toNumbers(input.row), toNumbers(input.column), input.value];
  check.finiteArray("value", value);
  check.indexArray("row", row, rows, value.length);
  check.indexArray("column", column, columns, value.length);
  return complete(groupByRow(rows, columns, row, column, value), input);
}

export function readCsr(input: CsrInput<Indices>): CsrArrays {
  const shape = readShape(input);
  const { rowStart, column, value } = input;
  return complete(copyCompressed({ ...shape, rowStart, column, value }, "rowStart", "column"), input);
}

export function readCsc(input: CscInput<Indices>): CsrArrays {
  const { rows, columns } = readShape(input);
  const flipped = { rows: columns, columns: rows, rowStart: input.columnStart, column: input.row, value: input.value };
  return complete(transpose(copyCompressed(flipped, "columnStart", "row")), input);
}

function copyCompressed(input: CsrInput<Indices>, startName: string, indexName: string): CsrArrays {
  const { rows, columns, value } = input;
  const [rowStart, column] = [toNumbers(input.rowStart), toNumbers(input.column)];
  check.finiteArray("value", value);
  check.indexArray(indexName, column, columns, value.length);
  checkArray(startName, rowStart, rows + 1);
  if (rowStart[0] !== 0) check.refuse(startName, "0", rowStart[0], 0);
  for (let i = 1; i <= rows; i++) {
    if (!(Number.isInteger(rowStart[i]) && rowStart[i] >= rowStart[i - 1])) {
      check.refuse(startName, `a whole number of at least ${rowStart[i - 1]}`, rowStart[i], i);
    }
  }
  if (rowStart[rows] !== value.length) {
    check.refuse(startName, `the number of entries, ${value.length}`, rowStart[rows], rows);
  }
  return {
    rows,
    columns,
    rowStart: new Int32Array(rowStart),
    column: new Int32Array(column),
    value: new Float64Array(value),
  };
}

export function readDense(input: DenseInput): CsrArrays {
  if (Array.isArray(input)) {
    const columns = input[0]?.length ?? 0;
    for (let i = 0; i < input.length; i++) check.finiteArray(`rows[${i}]`, input[i], columns);
    return nonzeros(input.length, columns, (i, j) => input[i][j]);
  }
  const flat = input as Exclude<DenseInput, readonly unknown[]>;
  const { rows, columns } = readShape(flat);
  const { value } = flat;
  check.finiteArray("value", value, rows * columns);
  return complete(
    nonzeros(rows, columns, (i, j) => value[i * columns + j]),
    flat,
  );
}

function nonzeros(rows: number, columns: number, at: (i: number, j: number) => number): CsrArrays {
  const rowStart = new Int32Array(rows + 1);
  const column: number[] = [];
  const value: number[] = [];
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      if (at(i, j) === 0) continue;
      column.push(j);
      value.push(at(i, j));
    }
    rowStart[i + 1] = value.length;
  }
  return { rows, columns, rowStart, column: new Int32Array(column), value: new Float64Array(value) };
}
