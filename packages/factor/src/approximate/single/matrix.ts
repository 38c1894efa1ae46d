import { CsrMatrix } from "@spal/kernels";
import { heap } from "@spal/kernels/wasm";
import { inRanges, type Workspace, wasm } from "../module";

/** A sparse matrix in single precision, in the form that assembly/approximate/single/rows.ts describes. */
export interface SingleMatrix {
  readonly rows: number;
  readonly columns: number;
  /** The entries that its rows have room for. */
  readonly entries: number;
  readonly table: number;
}

/** Empty rows, with room for as many entries as the i32 array at `lengths` says. They lie in memory in `order`. */
export function allocateRows(
  owner: Workspace,
  rows: number,
  columns: number,
  lengths: number,
  order: "ascending" | "descending" = "ascending",
): SingleMatrix {
  const counts = heap.i32(lengths, rows);
  let entries = 0;
  for (let i = 0; i < rows; i++) entries += counts[i];
  const table = owner.allocate(8 * rows);
  wasm.exports.placeRows(rows, lengths, owner.allocate(8 * entries), table, Number(order === "descending"));
  return { rows, columns, entries, table };
}

/** The start and the end of each row. Their difference is right even where the addresses are negative as i32. */
export const boundsOf = (A: SingleMatrix): Int32Array => heap.i32(A.table, 2 * A.rows);

export function rowLengths(A: SingleMatrix): Int32Array {
  const bounds = boundsOf(A);
  const lengths = new Int32Array(A.rows);
  for (let i = 0; i < A.rows; i++) lengths[i] = (bounds[2 * i + 1] - bounds[2 * i]) >>> 3;
  return lengths;
}

/** The matrix whose row i holds value[i] in column[i], or nothing where that is negative. */
export function oneEntryPerRow(
  owner: Workspace,
  columns: number,
  column: Int32Array,
  value: ArrayLike<number>,
): SingleMatrix {
  const rows = column.length;
  const [table, storage] = [owner.allocate(8 * rows), owner.allocate(8 * rows)];
  const [bounds, indices, values] = [
    heap.i32(table, 2 * rows),
    heap.i32(storage, 2 * rows),
    heap.f32(storage, 2 * rows),
  ];
  for (let i = 0; i < rows; i++) {
    bounds[2 * i] = storage + 8 * i;
    bounds[2 * i + 1] = storage + 8 * (column[i] < 0 ? i : i + 1);
    indices[2 * i] = column[i];
    values[2 * i + 1] = value[i];
  }
  return { rows, columns, entries: rows, table };
}

export function transpose(owner: Workspace, A: SingleMatrix): SingleMatrix {
  return owner.withScratch((scratch) => {
    const lengths = scratch.zeros(4 * A.columns);
    inRanges(A.rows, (first, last) => wasm.exports.countColumns(first, last, A.table, lengths));
    const result = allocateRows(owner, A.columns, A.rows, lengths);
    inRanges(A.rows, (first, last) => wasm.exports.scatterColumns(first, last, A.table, result.table));
    return result;
  });
}

/** AB + C. */
export function product(owner: Workspace, A: SingleMatrix, B: SingleMatrix, C?: SingleMatrix): SingleMatrix {
  return owner.withScratch((scratch) => {
    const lengths = scratch.allocate(4 * A.rows);
    const slotBytes = 8 * B.columns + 128;
    const slots = scratch.zeros(slotBytes * owner.threads);
    const cost = A.entries * (2 + B.entries / Math.max(B.rows, 1));
    const operands = [A.rows, A.table, B.table, C?.table ?? 0, slots, slotBytes];
    owner.runTeam("formProduct", cost, ...operands, 1, lengths);
    const result = allocateRows(owner, A.rows, B.columns, lengths);
    owner.runTeam("formProduct", cost, ...operands, 0, result.table);
    return result;
  });
}

/** out = base + sign·Ax on vectors of lanes. The base may be `out`, or 0 for none. */
export function multiply(work: Workspace, out: number, base: number, sign: number, A: SingleMatrix, x: number): void {
  work.run("multiplyLanes", A.rows, 0.5 * A.entries + 2 * A.rows, A.table, x, base, sign, out);
}

/** A small matrix in double precision, or nothing if an entry has overflowed. */
export function toCsr(A: SingleMatrix): CsrMatrix | undefined {
  const [bounds, lengths] = [boundsOf(A), rowLengths(A)];
  const rowStart = new Int32Array(A.rows + 1);
  for (let i = 0; i < A.rows; i++) rowStart[i + 1] = rowStart[i] + lengths[i];
  const [column, value] = [new Int32Array(rowStart[A.rows]), new Float64Array(rowStart[A.rows])];
  for (let i = 0; i < A.rows; i++) {
    const start = bounds[2 * i] >>> 0;
    const [indices, values] = [heap.i32(start, 2 * lengths[i]), heap.f32(start, 2 * lengths[i])];
    for (let k = 0; k < lengths[i]; k++) {
      column[rowStart[i] + k] = indices[2 * k];
      value[rowStart[i] + k] = values[2 * k + 1];
    }
  }
  if (!value.every(Number.isFinite)) return undefined;
  return CsrMatrix.fromCsr({ rows: A.rows, columns: A.columns, rowStart, column, value });
}
