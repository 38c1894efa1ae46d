import { type Arena, heap } from "../../runtime/heap";
import { concatenate, measureGrid } from "../algebra";
import type { CsrArrays } from "../arrays";
import type { CsrMatrix } from "../csr-matrix";
import { type Partition, writePartitioned } from "../partition";

/** The arrays of a CsrMatrix, by their addresses on the heap. Whoever allocated them owns them. */
export interface HeapMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly entries: number;
  /** i32[rows + 1]. */
  readonly rowStart: number;
  /** i32[entries], strictly ascending within a row. */
  readonly column: number;
  /** f64[entries]. */
  readonly value: number;
}

export function copyToHeap(A: CsrMatrix, arena: Arena): HeapMatrix {
  const { rows, columns, entries } = A;
  const [rowStart, column, value] = [A.rowStart, A.column, A.value].map((array) => arena.copy(array, "The matrix"));
  return { rows, columns, entries, rowStart, column, value };
}

/** The arrays themselves. Any allocation may end the view. */
export function viewOf({ rows, columns, entries, ...A }: HeapMatrix): CsrArrays {
  const [rowStart, column] = [heap.i32(A.rowStart, rows + 1), heap.i32(A.column, entries)];
  return { rows, columns, rowStart, column, value: heap.f64(A.value, entries) };
}

/** A matrix on the heap whose arrays `write` fills. */
function writeToHeap(
  shape: Pick<HeapMatrix, "rows" | "columns" | "entries">,
  arena: Arena,
  write: (target: CsrArrays) => void,
): HeapMatrix {
  const { rows, columns, entries } = shape;
  const [rowStart, column, value] = [4 * (rows + 1), 4 * entries, 8 * entries].map((bytes) =>
    arena.allocate(bytes, "The matrix"),
  );
  const A = { rows, columns, entries, rowStart, column, value };
  write(viewOf(A));
  return A;
}

/** @internal Like `A.partitioned`, but written straight to the heap. */
export function partitionOnHeap(A: CsrMatrix, partition: Partition, arena: Arena): HeapMatrix {
  return writeToHeap(A, arena, (target) => writePartitioned(A, partition, target));
}

/** Like `CsrMatrix.fromBlocks` for a square grid with the given block sizes, but written straight to the heap. */
export function joinOnHeap(
  blocks: readonly (readonly (CsrMatrix | undefined)[])[],
  sizes: readonly number[],
  arena: Arena,
): HeapMatrix {
  return writeToHeap(measureGrid(blocks, sizes, sizes), arena, (target) => concatenate(blocks, sizes, sizes, target));
}
