import { type HeapMatrix, heap } from "@spal/kernels/wasm";
import type { Workspace } from "../module";
import { type Field, LANES } from "./field";
import { allocateRows, type SingleMatrix } from "./matrix";

/** The matrix diag(rowScale)·(A + diag(shift))·diag(columnScale). The three vectors are addresses of f64 arrays. */
export interface ScaledMatrix {
  readonly A: HeapMatrix;
  readonly rowScale: number;
  readonly columnScale: number;
  readonly shift: number;
}

/** The rows or the columns of a block: a field, with one index for each node or one for each lane. */
export interface Side {
  readonly field: Field;
  readonly by: "node" | "lane";
}

const sizeOf = ({ field, by }: Side): number => (by === "node" ? field.nodes : LANES * field.nodes);

/** A block in single precision. */
export function extractBlock(owner: Workspace, matrix: ScaledMatrix, top: Side, left: Side = top): SingleMatrix {
  const { rowStart, column, value, entries } = matrix.A;
  const rows = sizeOf(top);
  const source = top.by === "node" ? top.field.unknownAtNode : top.field.unknownInLane;
  const place = left.by === "node" ? left.field.nodeOf : left.field.laneOf;
  const { start, end } = left.field;
  const shift = top.field === left.field ? matrix.shift : 0;
  const block = owner.withScratch((scratch) => {
    const lengths = scratch.allocate(4 * rows);
    const cost = 30 * rows + entries / 20;
    owner.run("measureRows", rows, cost, rowStart, column, source, start, end, Number(shift !== 0), lengths);
    return allocateRows(owner, rows, sizeOf(left), lengths);
  });
  const selection = [source, start, end, place, matrix.rowScale, matrix.columnScale, shift];
  owner.run("extractRows", rows, 2 * block.entries + 30 * rows, rowStart, column, value, ...selection, block.table);
  return block;
}

/** The diagonal of A. */
export function diagonalOf(work: Workspace, A: HeapMatrix): Float64Array {
  return work.withScratch((scratch) => {
    const diagonal = scratch.allocate(8 * A.rows);
    work.run("findDiagonal", A.rows, 40 * A.rows, A.rowStart, A.column, A.value, diagonal);
    return heap.f64(diagonal, A.rows).slice();
  });
}
