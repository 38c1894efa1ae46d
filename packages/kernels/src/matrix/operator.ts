import { check } from "../check";
import { InputError } from "../errors";
import { blockOperation, type Operation } from "../vector/operation";
import { fusedOperator, type Operator, type OperatorSpace } from "../vector/operator";
import type { Vector } from "../vector/vector";
import { measureGrid } from "./algebra";
import { isMlMatrix, type MatrixInput } from "./convert";
import { type Blocks, blockSizes, CsrMatrix } from "./csr-matrix";
import type { HeapMatrix } from "./heap/heap-matrix";
import { packSlices } from "./sliced/slices";
import { stripsOf } from "./sliced/strips";

/** A matrix known only by its products, on ordinary arrays. Each method overwrites all of y. */
export interface LinearOperator {
  readonly rows: number;
  readonly columns: number;
  /** y = Ax. */
  apply(x: Float64Array, y: Float64Array): unknown;
  /** y = Aᵀx. */
  applyTranspose?(x: Float64Array, y: Float64Array): unknown;
}

export type Matrix = CsrMatrix | LinearOperator;

/** Rough nanoseconds for each entry of a matrix. */
const ENTRY_COST = 0.3;

/** A program may hold two copies of this library, such as the CommonJS build and the ES module. */
const isCsrMatrixOfACopy = (A: object): boolean => "rowStart" in A && "negatedTranspose" in A;

/** An operator as it is, and a matrix in any other form as a CsrMatrix. An error calls it `name`. */
export function toMatrix(name: string, A: Matrix | MatrixInput): Matrix {
  // The `apply` of an ml-matrix is no product: it runs a callback for each entry.
  const isOperator = typeof (A as LinearOperator)?.apply === "function" && !isMlMatrix(A) && !isCsrMatrixOfACopy(A);
  return isOperator ? (A as LinearOperator) : CsrMatrix.from(A as MatrixInput, name);
}

/** Checks that A is a CsrMatrix or a LinearOperator, of the given size where one is given. */
export function checkOperator(name: string, A: Matrix, rows: number = A?.rows, columns: number = A?.columns): void {
  if (typeof A?.apply !== "function" || !Number.isInteger(A.rows) || !Number.isInteger(A.columns)) {
    check.refuse(name, "a CsrMatrix or an operator { rows, columns, apply }", A);
  }
  if (A.rows !== rows || A.columns !== columns) {
    throw new InputError(name, `${name} must be ${rows}×${columns}, but is ${A.rows}×${A.columns}.`);
  }
}

export function toOperator(space: OperatorSpace, A: Matrix | Blocks): Operator {
  if (Array.isArray(A)) return slicedOperator(space, A);
  checkOperator("A", A as Matrix, space.size, space.size);
  return A instanceof CsrMatrix ? slicedOperator(space, [[A]]) : matrixFreeOperator(A as LinearOperator);
}

function slicedOperator(space: OperatorSpace, blocks: Blocks): Operator {
  if (!(blocks[0]?.length > 0)) check.refuse("A", "a matrix, or rows of blocks", blocks);
  const { heights, widths } = blockSizes(blocks);
  const { rows, columns, entries } = measureGrid(blocks, heights, widths);
  if (rows !== space.size || columns !== space.size) {
    throw new InputError("A", `A must be ${space.size}×${space.size}, but is ${rows}×${columns}.`);
  }
  const { table, order } = packSlices(stripsOf(blocks), entries, space);
  const cost = (ENTRY_COST * entries) / Math.max(rows, 1);
  const by = (kernel: "slicedProduct" | "slicedMagnitudes"): Operator =>
    fusedOperator(space, (x, y) => blockOperation(kernel, [table, x, y], [y, x], 1, 0, cost, x, order));
  return { ...by("slicedProduct"), magnitudes: by("slicedMagnitudes") };
}

/**
 * Products straight from compressed rows, which suits a matrix that is used too few times to repay repacking.
 * With `absolute`, the products are with |A|.
 */
export function heapOperator(space: OperatorSpace, A: HeapMatrix, { absolute = false } = {}): Operator {
  const kernel = absolute ? "csrMagnitudes" : "csrProduct";
  const cost = (2 * ENTRY_COST * A.entries) / Math.max(A.rows, 1);
  return fusedOperator(space, (x, y) =>
    blockOperation(kernel, [A.rowStart, A.column, A.value, x, y], [y, x], 1, 0, cost, x),
  );
}

/** r = Az − b as if computed in twice the precision, and terms = |A||z| + |b|. */
export function heapResidual(A: HeapMatrix, z: Vector, b: Vector, r: Vector, terms: Vector): Operation {
  const cost = (5 * ENTRY_COST * A.entries) / Math.max(A.rows, 1);
  return blockOperation(
    "csrExactResidual",
    [A.rowStart, A.column, A.value, z, b, r, terms],
    [r, terms, z, b],
    2,
    0,
    cost,
    z,
  );
}

/** The caller's code gets arrays of its own, so it can neither harm the solver's nor be left with a stale view. */
function matrixFreeOperator(A: LinearOperator): Operator {
  const input = new Float64Array(A.columns);
  const output = new Float64Array(A.rows);
  return {
    apply(x: Vector, y: Vector): void {
      input.set(x.view());
      A.apply(input, output.fill(0));
      y.view().set(output);
    },
  };
}
