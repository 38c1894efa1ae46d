import type { CsrMatrix } from "../matrix/csr-matrix";
import type { Arena } from "./heap";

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
