import { heap, type PlacedBlock } from "@spal/kernels/wasm";
import type { Workspace } from "../module";
import { type Source, seek } from "../source";
import { type Field, LANES } from "./field";
import { allocateRows, boundsOf, type SingleMatrix } from "./matrix";

/** The matrix diag(scale)·A·diag(scale), with `diagonal` in place of the diagonal of A. */
export interface ScaledMatrix {
  readonly A: Source;
  readonly scale: Float64Array;
  readonly diagonal: Float64Array;
}

/** The rows or the columns of a block: a field, with one index for each node or one for each lane. */
export interface Side {
  readonly field: Field;
  readonly by: "node" | "lane";
}

const sizeOf = ({ field, by }: Side): number => (by === "node" ? field.nodes : LANES * field.nodes);

/** The unknown at each index of a side, or −1. */
function unknownsOf(side: Side): Int32Array {
  return heap.i32(side.by === "node" ? side.field.unknownAtNode : side.field.unknownInLane, sizeOf(side));
}

/** Adds to the length of each row the entries that A has for it in the columns of a field. */
function measure(A: PlacedBlock, unknowns: Int32Array, { start, end }: Field, lengths: Int32Array): void {
  for (let row = 0; row < unknowns.length; row++) {
    const i = unknowns[row] - A.top;
    if (i >= 0 && i < A.rows) lengths[row] += seek(A, i, end - A.left) - seek(A, i, start - A.left);
  }
}

/** Appends to the rows of a matrix that has room. Nothing may be allocated while it is in use. */
class RowWriter {
  private readonly bounds: Int32Array;
  /** The address of the first entry, as an i32. */
  private readonly storage: number;
  private readonly indices: Int32Array;
  private readonly values: Float32Array;
  private readonly scale: Float64Array;
  private readonly field: Field;
  /** The column for each unknown of the field. */
  private readonly place: Int32Array;

  constructor(matrix: SingleMatrix, { field, by }: Side, scale: Float64Array) {
    this.bounds = boundsOf(matrix);
    this.storage = this.bounds[0];
    this.indices = heap.i32(this.storage >>> 0, 2 * matrix.entries);
    this.values = heap.f32(this.storage >>> 0, 2 * matrix.entries);
    this.scale = scale;
    this.field = field;
    this.place = by === "node" ? field.nodeOf : field.laneOf;
  }

  /** Appends the nonzeros that A has for an unknown in the columns of the field, all but the diagonal one. */
  appendRow(row: number, A: PlacedBlock, unknown: number, sign: number): void {
    const { bounds, storage, indices, values, scale, field, place } = this;
    const { top, left, column, value } = A;
    const { start } = field;
    const factor = sign * scale[unknown];
    let at = (bounds[2 * row + 1] - storage) >>> 2;
    for (let k = seek(A, unknown - top, start - left), end = seek(A, unknown - top, field.end - left); k < end; k++) {
      const j = left + column[k];
      if (j === unknown || value[k] === 0) continue;
      indices[at++] = place[j - start];
      values[at++] = factor * value[k] * scale[j];
    }
    bounds[2 * row + 1] = storage + (at << 2);
  }

  appendDiagonal(row: number, unknown: number, entry: number): void {
    const { bounds, scale } = this;
    const at = (bounds[2 * row + 1] - this.storage) >>> 2;
    this.indices[at] = this.place[unknown - this.field.start];
    this.values[at + 1] = scale[unknown] * entry * scale[unknown];
    bounds[2 * row + 1] += 8;
  }
}

/** A block in single precision, times a sign. */
export function extractBlock(
  owner: Workspace,
  { A, scale, diagonal }: ScaledMatrix,
  top: Side,
  left: Side = top,
  sign = 1,
): SingleMatrix {
  const rows = sizeOf(top);
  const onDiagonal = top.field === left.field;
  const meets = (first: number, count: number, { start, end }: Field): boolean => first < end && first + count > start;
  const parts = (): PlacedBlock[] =>
    A.blocks().filter((part) => meets(part.top, part.rows, top.field) && meets(part.left, part.columns, left.field));
  const block = owner.withScratch((scratch) => {
    const lengths = scratch.allocate(4 * rows);
    const counts = heap.i32(lengths, rows).fill(Number(onDiagonal));
    for (const part of parts()) measure(part, unknownsOf(top), left.field, counts);
    return allocateRows(owner, rows, sizeOf(left), lengths);
  });
  const writer = new RowWriter(block, left, scale);
  const [unknowns, blocks] = [unknownsOf(top), parts()];
  for (let row = 0; row < rows; row++) {
    const unknown = unknowns[row];
    for (let p = 0; p < blocks.length; p++) {
      const part = blocks[p];
      if (unknown >= part.top && unknown < part.top + part.rows) writer.appendRow(row, part, unknown, sign);
    }
    if (onDiagonal && unknown >= 0 && diagonal[unknown] !== 0) {
      writer.appendDiagonal(row, unknown, sign * diagonal[unknown]);
    }
  }
  return block;
}
