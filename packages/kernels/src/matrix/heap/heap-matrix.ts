import { type Arena, heap } from "../../runtime/heap";
import { concatenate, measureGrid } from "../algebra";
import type { CsrArrays } from "../arrays";
import type { CsrMatrix } from "../csr-matrix";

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

/** Like `CsrMatrix.fromBlocks` for a square grid with the given block sizes, but written straight to the heap. */
export function joinOnHeap(
  blocks: readonly (readonly (CsrMatrix | undefined)[])[],
  sizes: readonly number[],
  arena: Arena,
): HeapMatrix {
  const { rows, columns, entries } = measureGrid(blocks, sizes, sizes);
  const [rowStart, column, value] = [4 * (rows + 1), 4 * entries, 8 * entries].map((bytes) =>
    arena.allocate(bytes, "The matrix"),
  );
  const A = { rows, columns, entries, rowStart, column, value };
  concatenate(blocks, sizes, sizes, viewOf(A));
  return A;
}
