// Tells the forms of a matrix apart, those of other libraries included. None of these libraries is imported.
import { check } from "../check";
import { InputError } from "../errors";
import type { CsrArrays } from "./arrays";
import {
  type CscInput,
  type CsrInput,
  type DenseInput,
  type Indices,
  readCsc,
  readCsr,
  readDense,
  readTriplets,
  type TripletInput,
} from "./input";

/** A dense or sparse matrix of math.js. */
interface MathJsMatrix {
  storage(): string;
  toJSON(): unknown;
}

/** What `toJSON` of a math.js matrix gives. A sparse one is stored by columns. */
interface MathJsData {
  mathjs: string;
  size: number[];
  data: number[][];
  values: number[];
  index: number[];
  ptr: number[];
}

/** A matrix of ml-matrix, or a view of one. */
interface MlMatrix {
  readonly rows: number;
  readonly columns: number;
  to2DArray(): number[][];
}

/** A matrix with its entries, in any form that `CsrMatrix.from` takes. */
export type MatrixInput =
  CsrInput<Indices> | CscInput<Indices> | TripletInput<Indices> | DenseInput | MathJsMatrix | MlMatrix;

const FORMS =
  "a CsrMatrix, an array of rows, { rows, columns, rowStart, column, value }, or a matrix of math.js or ml-matrix";

export const isMlMatrix = (A: unknown): A is MlMatrix => typeof (A as MlMatrix)?.to2DArray === "function";

function readRows(data: readonly ArrayLike<number>[], columns: number): CsrArrays {
  return readDense(data.length > 0 ? data : { rows: 0, columns, value: [] });
}

function readMathJs({ mathjs, size, data, values, index, ptr }: MathJsData): CsrArrays {
  if (size?.length !== 2) check.refuse("the number of its dimensions", "2", size?.length);
  const [rows, columns] = size;
  if (mathjs !== "SparseMatrix") return readRows(data, columns);
  return readCsc({ rows, columns, columnStart: ptr, row: index, value: values });
}

/** Nothing if the object is in none of the forms. */
function readAnyForm(input: object): CsrArrays | undefined {
  if (Array.isArray(input)) return readDense(input);
  if (isMlMatrix(input)) return readRows(input.to2DArray(), input.columns);
  if ("storage" in input && "toJSON" in input) return readMathJs((input as MathJsMatrix).toJSON() as MathJsData);
  if ("mathjs" in input) return readMathJs(input as MathJsData);
  if ("rowStart" in input) return readCsr(input as CsrInput);
  if ("columnStart" in input) return readCsc(input as CscInput);
  if ("row" in input || "column" in input) return readTriplets(input as TripletInput);
  // Any other array may hold indices under a name that we do not know, so then the matrix is not taken for dense.
  const arrays = Object.entries(input).filter(([, field]) => Array.isArray(field) || ArrayBuffer.isView(field));
  if (arrays.length !== 1 || !("columns" in input)) return undefined;
  const [[key, entries]] = arrays;
  if (key === "value") return readDense(input as DenseInput);
  // A structured clone of an ml-matrix.
  return key === "data" && typeof entries[0] === "object" ? readDense(entries) : undefined;
}

/** Errors name the matrix as `name`, and then the field at fault. */
export function readMatrix(input: MatrixInput, name: string): CsrArrays {
  let arrays: CsrArrays | undefined;
  try {
    if (typeof input === "object" && input !== null) arrays = readAnyForm(input);
  } catch (error) {
    throw error instanceof InputError ? new InputError(name, `In ${name}: ${error.message}`, error.index) : error;
  }
  return arrays ?? check.refuse(name, FORMS, input);
}
