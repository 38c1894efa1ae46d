import { type Arena, heap, withArena } from "../runtime/heap";
import { inRanges } from "../runtime/workspace";
import { wasm } from "../vector/module";
import { CsrMatrix } from "./csr-matrix";
import { copyToHeap, type HeapMatrix, viewOf } from "./heap/heap-matrix";

/**
 * A new order and new signs for a square matrix: row and column k are the old order[k], and old row i is multiplied by
 * rowSigns[i]. The order ascends up to place `split`, and again from there on, so no row needs sorting.
 */
export interface Partition {
  readonly order: Int32Array;
  readonly split: number;
  readonly rowSigns: Int8Array;
}

/** Whether a partition leaves every unknown in its place. */
export const keepsOrder = ({ order, split }: Partition): boolean => split === 0 || order[split - 1] === split - 1;

function moveRows(A: HeapMatrix, { order, split }: Partition, signs: number, arena: Arena): void {
  const { rows, entries, rowStart, column, value } = A;
  const allocate = (bytes: number): number => arena.allocate(bytes, "The matrix");
  const [place, newStart] = [allocate(4 * rows), allocate(4 * (rows + 1))];
  wasm.exports.findPlaces(rows, rowStart, arena.copy(order), place, newStart);
  const staying = heap.i32(newStart, rows + 1)[split];
  const aside = entries - staying;
  const work = [4 * aside, 8 * aside, 4 * rows, 8 * rows].map(allocate);
  const record = arena.copy(Int32Array.of(rowStart, column, value, signs, split, place, newStart, ...work));
  inRanges(rows, (first, last) => wasm.exports.moveRows(first, last, record));
  const view = viewOf(A);
  view.rowStart.set(heap.i32(newStart, rows + 1));
  view.column.set(heap.i32(work[0], aside), staying);
  view.value.set(heap.f64(work[1], aside), staying);
}

/** Gives A the new order and signs, in its own memory. */
export function rearrange(A: HeapMatrix, partition: Partition): HeapMatrix {
  withArena((arena) => {
    const signs = arena.copy(partition.rowSigns);
    if (!keepsOrder(partition)) moveRows(A, partition, signs, arena);
    else inRanges(A.rows, (first, last) => wasm.exports.negateRows(first, last, A.rowStart, A.value, signs));
  });
  return A;
}

/** The same matrix in the new order, and with the new signs. */
export function partitioned(A: CsrMatrix, partition: Partition): CsrMatrix {
  if (keepsOrder(partition) && !partition.rowSigns.includes(-1)) return A;
  return withArena((arena) => {
    const { rowStart, column, value } = viewOf(rearrange(copyToHeap(A, arena), partition));
    return CsrMatrix.adopt({
      ...A,
      rowStart: new Int32Array(rowStart),
      column: new Int32Array(column),
      value: new Float64Array(value),
    });
  });
}
