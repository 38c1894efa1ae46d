import { CsrMatrix, InputError } from "@spal/kernels";
import { refuse } from "../errors";
import { checkCount, checkSparseShape } from "../limits";

export type Symmetry = "general" | "symmetric" | "skew-symmetric";

export function enlarged<Values extends Int32Array | Float64Array>(values: Values, length: number): Values {
  const larger = new (values.constructor as new (length: number) => Values)(length);
  larger.set(values);
  return larger;
}

/** A growing list of entries with 0-based positions. */
export class Triplets {
  row: Int32Array;
  column: Int32Array;
  value: Float64Array;
  count = 0;

  constructor(capacity: number) {
    this.row = new Int32Array(capacity);
    this.column = new Int32Array(capacity);
    this.value = new Float64Array(capacity);
  }

  /** Makes room for more entries by doubling, but not beyond the number that is expected in the end. */
  reserve(more: number, expected = Infinity): void {
    const needed = checkCount("entries", this.count + more);
    if (needed <= this.value.length) return;
    const capacity = Math.max(needed, Math.min(2 * this.value.length, expected));
    this.row = enlarged(this.row, capacity);
    this.column = enlarged(this.column, capacity);
    this.value = enlarged(this.value, capacity);
  }

  /** There must be room. */
  push(i: number, j: number, value: number): void {
    this.row[this.count] = i;
    this.column[this.count] = j;
    this.value[this.count++] = value;
  }

  /** Drops those of the last `count` entries whose position fails the test. */
  filterLast(count: number, keep: (i: number, j: number) => boolean): void {
    const { row, column, value, count: end } = this;
    this.count -= count;
    for (let k = this.count; k < end; k++) if (keep(row[k], column[k])) this.push(row[k], column[k], value[k]);
  }

  /**
   * Duplicates are added up. With a symmetry, each entry off the diagonal also stands for its mirror image.
   * `stored` is the number of entries in the file, if some have been dropped.
   */
  toMatrix(rows: number, columns: number, symmetry: Symmetry = "general", stored: number = this.count): CsrMatrix {
    checkSparseShape(rows, columns, stored);
    if (symmetry !== "general") this.mirror(rows, columns, symmetry);
    return this.assemble(rows, columns);
  }

  private assemble(rows: number, columns: number): CsrMatrix {
    const row = this.row.subarray(0, this.count);
    const column = this.column.subarray(0, this.count);
    const value = this.value.subarray(0, this.count);
    return validated(() => CsrMatrix.fromTriplets({ rows, columns, row, column, value }));
  }

  /** Adds the mirror images. Without `checkPairs`, the caller sees to it that none is there already. */
  mirror(rows: number, columns: number, symmetry: Symmetry, checkPairs = true): void {
    if (rows !== columns) refuse(`A ${symmetry} matrix must be square, but this one is ${rows}×${columns}.`);
    const stored = this.count;
    const sign = symmetry === "symmetric" ? 1 : -1;
    let below = 0;
    let above = 0;
    for (let k = 0; k < stored; k++) {
      if (this.row[k] > this.column[k]) below++;
      else if (this.row[k] < this.column[k]) above++;
      else if (sign < 0 && this.value[k] !== 0) refuseSkewDiagonal(this.value[k], this.row[k]);
    }
    if (checkPairs && below > 0 && above > 0) refuseMirroredPairs(this.assemble(rows, columns), symmetry);
    this.reserve(below + above, 0);
    const { row, column, value } = this;
    for (let k = 0; k < stored; k++) {
      if (row[k] !== column[k]) this.push(column[k], row[k], sign * value[k]);
    }
  }
}

export function refuseSkewDiagonal(value: number, i: number): never {
  return refuse(`A skew-symmetric matrix has a zero diagonal, but this one has ${value} in row ${i + 1}.`);
}

/** Entries may lie on both sides of the diagonal as long as no pair would be counted twice. */
function refuseMirroredPairs(A: CsrMatrix, symmetry: Symmetry): void {
  for (let i = 0; i < A.rows; i++) {
    for (let k = A.rowStart[i]; k < A.rowStart[i + 1] && A.column[k] < i; k++) {
      const j = A.column[k];
      if (A.value[k] === 0 || A.get(j, i) === 0) continue;
      refuse(
        `The header says ${symmetry}, so one triangle should be stored, but both triangles are: there are entries at ` +
          `(${i + 1}, ${j + 1}) and (${j + 1}, ${i + 1}). If the file holds the whole matrix, mark it as general.`,
      );
    }
  }
}

/** What the matrix constructors refuse is a fault of the file. */
export function validated(build: () => CsrMatrix): CsrMatrix {
  try {
    return build();
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    return refuse(`The sparse matrix is not valid (counting from 0): ${cause.message}`, { cause });
  }
}
