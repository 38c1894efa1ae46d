import { check, checkArray } from "../check";
import { InputError } from "../errors";
import { concatenate, measureGrid, product, select, sum } from "./algebra";
import { type CsrArrays, canonical, transpose } from "./arrays";
import { type MatrixInput, readMatrix } from "./convert";
import {
  type CscInput,
  type CsrInput,
  checkOverflow,
  type DenseInput,
  type Indices,
  readCsc,
  readCsr,
  readDense,
  readTriplets,
  type TripletInput,
} from "./input";
import { completeSymmetric, findAsymmetry, sidesOfDiagonal } from "./symmetry";

/**
 * A sparse matrix in compressed sparse row form, with finite values and each row in strictly ascending
 * column order. The constructors check and copy their input, sort it and add up duplicates; stored zeros
 * stay in the pattern. A matrix never changes, and matrices may share arrays: read them, do not write them.
 */
export class CsrMatrix {
  readonly rows: number;
  readonly columns: number;
  /** Row i owns positions rowStart[i] to rowStart[i + 1] − 1 of `column` and `value`. */
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;

  private constructor(arrays: CsrArrays) {
    this.rows = arrays.rows;
    this.columns = arrays.columns;
    this.rowStart = arrays.rowStart;
    this.column = arrays.column;
    this.value = arrays.value;
  }

  private static computed(arrays: CsrArrays): CsrMatrix {
    return new CsrMatrix(checkOverflow(arrays));
  }

  /**
   * Takes what any of `fromTriplets`, `fromCsr`, `fromCsc` and `fromDense` takes, a structured clone of a CsrMatrix,
   * or a matrix of math.js or ml-matrix. A CsrMatrix is returned as it is. An error calls the matrix `name`.
   */
  static from(input: MatrixInput, name = "matrix"): CsrMatrix {
    if (input instanceof CsrMatrix) return input;
    // As a callback of `map`, it is given an index too.
    return new CsrMatrix(readMatrix(input, typeof name === "string" ? name : "matrix"));
  }

  static fromTriplets(input: TripletInput<Indices>): CsrMatrix {
    return new CsrMatrix(readTriplets(input));
  }

  static fromCsr(input: CsrInput<Indices>): CsrMatrix {
    return new CsrMatrix(readCsr(input));
  }

  static fromCsc(input: CscInput<Indices>): CsrMatrix {
    return new CsrMatrix(readCsc(input));
  }

  /** Zeros are not stored. */
  static fromDense(input: DenseInput): CsrMatrix {
    return new CsrMatrix(readDense(input));
  }

  static fromDiagonal(diagonal: ArrayLike<number>): CsrMatrix {
    check.finiteArray("diagonal", diagonal);
    const n = diagonal.length;
    const rowStart = new Int32Array(n + 1).map((_, i) => i);
    const value = new Float64Array(diagonal);
    return new CsrMatrix({ rows: n, columns: n, rowStart, column: rowStart.slice(0, n), value });
  }

  /** Joins a grid of blocks, given row by row. `null` is a zero block, whose size follows from its neighbours. */
  static fromBlocks(grid: readonly (readonly (MatrixInput | null | undefined)[])[]): CsrMatrix {
    checkArray("blocks", grid as unknown);
    const blocks = Array.from(grid, (row, I) => {
      checkArray(`blocks[${I}]`, row as unknown);
      return Array.from(row, (block, J) => block && CsrMatrix.from(block, `blocks[${I}][${J}]`));
    });
    const { heights, widths } = blockSizes(blocks);
    const { rows, columns, entries } = measureGrid(blocks, heights, widths);
    const arrays = {
      rowStart: new Int32Array(rows + 1),
      column: new Int32Array(entries),
      value: new Float64Array(entries),
    };
    const whole = new CsrMatrix({ rows, columns, ...arrays });
    concatenate(blocks, heights, widths, whole);
    return whole;
  }

  static identity(n: number): CsrMatrix {
    return CsrMatrix.fromDiagonal(new Float64Array(check.integer("n", n)).fill(1));
  }

  static zeros(rows: number, columns: number): CsrMatrix {
    return CsrMatrix.fromTriplets({ rows, columns, row: [], column: [], value: [] });
  }

  /** The number of stored entries. */
  get entries(): number {
    return this.value.length;
  }

  /** The entry at the 0-based position (i, j). */
  get(i: number, j: number): number {
    check.integer("i", i, 0, this.rows - 1);
    check.integer("j", j, 0, this.columns - 1);
    return this.find(i, j);
  }

  private find(i: number, j: number): number {
    for (let low = this.rowStart[i], high = this.rowStart[i + 1]; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.column[middle] === j) return this.value[middle];
      if (this.column[middle] < j) low = middle + 1;
      else high = middle;
    }
    return 0;
  }

  diagonal(): Float64Array {
    const diagonal = new Float64Array(Math.min(this.rows, this.columns));
    for (let i = 0; i < diagonal.length; i++) diagonal[i] = this.find(i, i);
    return diagonal;
  }

  transpose(): CsrMatrix {
    return new CsrMatrix(transpose(this));
  }

  /** −Aᵀ, in one pass. */
  negatedTranspose(): CsrMatrix {
    return new CsrMatrix(transpose(this, -1));
  }

  /** @internal Takes over arrays that are known to be valid, with no copy. It sorts their rows in place. */
  static adopt(arrays: CsrArrays): CsrMatrix {
    return new CsrMatrix(canonical(arrays));
  }

  /** @internal Which triangle holds all the nonzero entries off the diagonal, if there are some and one does. */
  soleTriangle(): "lower" | "upper" | undefined {
    const { lower, upper } = sidesOfDiagonal(this);
    if (lower === upper) return undefined;
    return lower ? "lower" : "upper";
  }

  /** @internal The first position at which a square matrix differs from its transpose by more than rounding. */
  findAsymmetry(): { row: number; column: number } | undefined {
    return findAsymmetry(this);
  }

  /** @internal The symmetric matrix of which this is one triangle, or the whole. An error calls it `name`. */
  mirrored(name: string): CsrMatrix {
    return new CsrMatrix(completeSymmetric(this, name));
  }

  /** αA. */
  scale(alpha: number): CsrMatrix {
    check.number("alpha", alpha, "a finite number", Number.isFinite);
    const value = new Float64Array(this.entries);
    for (let k = 0; k < value.length; k++) value[k] = alpha * this.value[k];
    return CsrMatrix.computed({ ...this, value });
  }

  /** diag(factors)·A. */
  scaleRows(factors: ArrayLike<number>): CsrMatrix {
    check.finiteArray("factors", factors, this.rows);
    const value = new Float64Array(this.entries);
    for (let i = 0; i < this.rows; i++) {
      for (let k = this.rowStart[i]; k < this.rowStart[i + 1]; k++) value[k] = factors[i] * this.value[k];
    }
    return CsrMatrix.computed({ ...this, value });
  }

  /** A + βB. */
  add(matrix: MatrixInput, beta = 1): CsrMatrix {
    const B = CsrMatrix.from(matrix, "B");
    checkMatrix("B", B, this.rows, this.columns);
    check.number("beta", beta, "a finite number", Number.isFinite);
    return CsrMatrix.computed(sum(this, B, beta));
  }

  /** The matrix product AB. */
  multiply(matrix: MatrixInput): CsrMatrix {
    const B = CsrMatrix.from(matrix, "B");
    checkMatrix("B", B, this.columns, B.columns);
    return CsrMatrix.computed(product(this, B));
  }

  /** The given rows and columns, in the order given. A column may be named only once. */
  submatrix(rows: ArrayLike<number>, columns: ArrayLike<number>): CsrMatrix {
    check.indexArray("rows", rows, this.rows);
    check.indexArray("columns", columns, this.columns);
    const newColumn = new Int32Array(this.columns).fill(-1);
    for (let j = 0; j < columns.length; j++) {
      if (newColumn[columns[j]] >= 0) check.refuse("columns", "a column not named before", columns[j], j);
      newColumn[columns[j]] = j;
    }
    return new CsrMatrix(select(this, rows, newColumn, columns.length));
  }

  /** y = Ax in plain JavaScript, for occasional use. `VectorSpace.operator` gives the fast product. */
  apply(x: ArrayLike<number>, y: Float64Array = new Float64Array(this.rows)): Float64Array {
    this.checkProduct(x, this.columns, y, this.rows);
    const { rowStart, column, value } = this;
    for (let i = 0; i < this.rows; i++) {
      let total = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) total += value[k] * x[column[k]];
      y[i] = total;
    }
    return y;
  }

  /** y = Aᵀx in plain JavaScript. */
  applyTranspose(x: ArrayLike<number>, y: Float64Array = new Float64Array(this.columns)): Float64Array {
    this.checkProduct(x, this.rows, y, this.columns);
    const { rowStart, column, value } = this;
    y.fill(0);
    for (let i = 0; i < this.rows; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) y[column[k]] += value[k] * x[i];
    }
    return y;
  }

  /** An array of rows. */
  toDense(): number[][] {
    return Array.from({ length: this.rows }, (_, i) => {
      const row = new Array<number>(this.columns).fill(0);
      for (let k = this.rowStart[i]; k < this.rowStart[i + 1]; k++) row[this.column[k]] = this.value[k];
      return row;
    });
  }

  private checkProduct(x: ArrayLike<number>, inputs: number, y: Float64Array, outputs: number): void {
    checkArray("x", x, inputs);
    checkArray("y", y, outputs);
    if (x === y) throw new InputError("y", "y must be another array than x.");
  }
}

/** A matrix as rows of blocks. A missing block is zero. */
export type Blocks = readonly (readonly (CsrMatrix | null | undefined)[])[];

/** Checks that the blocks fit together. */
export function blockSizes(blocks: Blocks): { heights: number[]; widths: number[] } {
  checkArray("blocks", blocks as unknown);
  const heights = new Array<number>(blocks.length).fill(-1);
  const widths = new Array<number>(blocks[0]?.length ?? 0).fill(-1);
  blocks.forEach((row, I) => {
    checkArray(`blocks[${I}]`, row as unknown, widths.length);
    row.forEach((block, J) => {
      if (block === null || block === undefined) return;
      if (heights[I] < 0) heights[I] = block.rows;
      if (widths[J] < 0) widths[J] = block.columns;
      checkMatrix(`blocks[${I}][${J}]`, block, heights[I], widths[J]);
    });
  });
  if (heights.includes(-1) || widths.includes(-1)) {
    throw new InputError("blocks", "Each row and column of blocks needs a matrix, such as CsrMatrix.zeros(…).");
  }
  return { heights, widths };
}

function checkMatrix(name: string, A: unknown, rows: number, columns: number): void {
  if (!(A instanceof CsrMatrix)) check.refuse(name, "a CsrMatrix", A);
  else if (A.rows !== rows || A.columns !== columns) {
    throw new InputError(name, `${name} must be ${rows}×${columns}, but is ${A.rows}×${A.columns}.`);
  }
}
