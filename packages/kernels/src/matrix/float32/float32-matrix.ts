import { heap } from "../../runtime/heap";
import { inRanges, type Workspace } from "../../runtime/workspace";
import type { HeapMatrix } from "../heap/heap-matrix";
import { wasm } from "../module";
import { LANES } from "./field";

/** A sparse matrix in single precision, in the form that assembly/matrix/float32/rows.ts describes. */
export interface Float32Matrix {
  readonly rows: number;
  readonly columns: number;
  /** The entries that its rows have room for. */
  readonly entries: number;
  readonly table: number;
  /** Whether its entries are the 3×3 blocks of assembly/matrix/float32/point-blocks.ts. */
  readonly pointBlocks?: boolean;
  /** Present in every process, or in none. A matrix that is made from this one's rows takes them over. */
  readonly ghosts?: Ghosts;
}

/**
 * Where rows are divided among processes, each has its own entries of every vector. The columns of its rows are its own
 * entries of x, and then its ghosts: those of other processes that the rows refer to. All make each call together.
 */
export interface Ghosts {
  /** How many columns come before them. */
  readonly ownColumns: number;
  readonly algebra: DistributedAlgebra;
  /** The address of x with its ghosts, valid until the next call. An entry has `entryBytes`, a multiple of 4. */
  extend(x: number, entryBytes: number): number;
}

/** The operations on matrices that cross processes. A matrix without ghosts is block diagonal. */
export interface DistributedAlgebra {
  product(owner: Workspace, A: Float32Matrix, B: Float32Matrix, C?: Float32Matrix): Float32Matrix;
  transpose(owner: Workspace, A: Float32Matrix): Float32Matrix;
  withOverlap(owner: Workspace, A: Float32Matrix): Float32Matrix;
  /** The whole of A in every process, with the rows of one process after another. */
  gatherMatrix(owner: Workspace, A: Float32Matrix): Float32Matrix;
  /** The same for vectors of which this process has `rows` entries. */
  gathering(owner: Workspace, rows: number, entryBytes: number): Gathering;
}

export interface Gathering {
  /** The address of the whole vector, valid until the next call. */
  gather(x: number): number;
  /** Copies this process's part of a whole vector to x. */
  takeOwn(whole: number, x: number): void;
}

export const entryBytes = ({ pointBlocks }: Pick<Float32Matrix, "pointBlocks">): number => (pointBlocks ? 40 : 8);

/** Empty rows, with room for as many entries as the i32 array at `lengths` says. They lie in memory in `order`. */
export function allocateRows(
  owner: Workspace,
  rows: number,
  columns: number,
  lengths: number,
  order: "ascending" | "descending" = "ascending",
  pointBlocks = false,
): Float32Matrix {
  const entries = wasm.exports.sumLengths(rows, lengths);
  const table = owner.allocate(8 * rows);
  const bytes = entryBytes({ pointBlocks });
  wasm.exports.placeRows(rows, lengths, owner.allocate(bytes * entries), table, bytes, Number(order === "descending"));
  return { rows, columns, entries, table, pointBlocks };
}

/** The scalar matrix with `factor` times the trace of each point block. */
export function traces(owner: Workspace, A: Float32Matrix, factor: number): Float32Matrix {
  const lengths = owner.allocate(4 * A.rows);
  owner.run(wasm.kernels.countBlocks, A.rows, A.rows, A.table, lengths);
  const result = allocateRows(owner, A.rows, A.columns, lengths);
  owner.run(wasm.kernels.takeTraces, A.rows, 3 * A.entries, A.table, factor, result.table);
  return { ...result, ghosts: A.ghosts };
}

export function identityMatrix(owner: Workspace, rows: number): Float32Matrix {
  const [table, storage] = [owner.allocate(8 * rows), owner.allocate(8 * rows)];
  const [bounds, indices, values] = [
    heap.i32(table, 2 * rows),
    heap.i32(storage, 2 * rows),
    heap.f32(storage, 2 * rows),
  ];
  for (let i = 0; i < rows; i++) {
    bounds[2 * i] = storage + 8 * i;
    bounds[2 * i + 1] = storage + 8 * (i + 1);
    indices[2 * i] = i;
    values[2 * i + 1] = 1;
  }
  return { rows, columns: rows, entries: rows, table };
}

export function transpose(owner: Workspace, A: Float32Matrix): Float32Matrix {
  if (A.ghosts) return A.ghosts.algebra.transpose(owner, A);
  return owner.withScratch((scratch) => {
    const lengths = scratch.zeros(4 * A.columns);
    inRanges(A.rows, (first, last) => wasm.exports.countColumns(first, last, A.table, entryBytes(A), lengths));
    const result = allocateRows(owner, A.columns, A.rows, lengths, "ascending", A.pointBlocks);
    const scatter = A.pointBlocks ? wasm.exports.scatterBlocks : wasm.exports.scatterColumns;
    inRanges(A.rows, (first, last) => scatter(first, last, A.table, result.table));
    return result;
  });
}

/** out = base + sign·Ax on vectors of lanes. The base may be `out`, or 0 for none. */
export function multiply(work: Workspace, out: number, base: number, sign: number, A: Float32Matrix, x: number): void {
  const whole = A.ghosts?.extend(x, 4 * LANES) ?? x;
  const kernel = A.pointBlocks ? wasm.kernels.multiplyBlocks : wasm.kernels.multiplyLanes;
  work.run(kernel, A.rows, (entryBytes(A) / 16) * A.entries + 2 * A.rows, A.table, whole, base, sign, out);
}

/** The same on one vector, which x and `out` each hold in the first lane of each node, or in all lanes in turn. */
export function multiplyVector(
  work: Workspace,
  out: number,
  base: number,
  sign: number,
  A: Float32Matrix,
  x: number,
  inFirstLane: "x" | "out",
): void {
  const [inStride, outStride] = inFirstLane === "x" ? [LANES, 1] : [1, LANES];
  work.run(
    wasm.kernels.multiplyScalars,
    A.rows,
    0.7 * A.entries + 2 * A.rows,
    A.table,
    A.ghosts?.extend(x, 4 * inStride) ?? x,
    inStride,
    base,
    sign,
    out,
    outStride,
  );
}

/** A in double precision, with each row in the order of its columns, or nothing if an entry has overflowed. */
export function toDoubles(owner: Workspace, A: Float32Matrix): HeapMatrix | undefined {
  return owner.withScratch((scratch) => {
    // Each transposition lists the entries of a row in ascending order.
    const { rows, columns, entries, table } = transpose(scratch, transpose(scratch, A));
    const [rowStart, column, value] = [4 * (rows + 1), 4 * entries, 8 * entries].map((bytes) => owner.allocate(bytes));
    const finite = wasm.exports.widenRows(rows, table, rowStart, column, value);
    return finite ? { rows, columns, entries, rowStart, column, value } : undefined;
  });
}
