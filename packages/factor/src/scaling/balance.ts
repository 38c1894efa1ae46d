import { CsrMatrix } from "@spal/kernels";
import { copyToHeap, type HeapMatrix, heap, withArena } from "@spal/kernels/wasm";
import { equilibrate, type Scaling } from "./equilibrate";
import { symmetrizingSigns } from "./symmetry";

/** The scaling under which a matrix is factored. The row scales carry the signs that make it symmetric, if any do. */
export interface Balance extends Scaling {
  readonly symmetric: boolean;
  /** The sizes of the scaled diagonal entries. */
  readonly diagonal: Float32Array;
}

function scaledDiagonal(A: HeapMatrix, { rowScale, columnScale }: Scaling): Float32Array {
  const rowStart = heap.i32(A.rowStart, A.rows + 1);
  const column = heap.i32(A.column, A.entries);
  const value = heap.f64(A.value, A.entries);
  const diagonal = new Float32Array(A.rows);
  for (let i = 0; i < A.rows; i++) {
    let k = rowStart[i];
    const end = rowStart[i + 1];
    while (k < end && column[k] < i) k++;
    if (k < end && column[k] === i) diagonal[i] = Math.abs(rowScale[i] * value[k] * columnScale[i]);
  }
  return diagonal;
}

export function balance(A: CsrMatrix | HeapMatrix): Balance {
  if (A instanceof CsrMatrix) return withArena((arena) => balance(copyToHeap(A, arena)));
  const scaling = equilibrate(A);
  const { columnScale } = scaling;
  const diagonal = scaledDiagonal(A, scaling);
  const signs = symmetrizingSigns(A, columnScale);
  if (signs === undefined) return { ...scaling, diagonal, symmetric: false };
  for (let i = 0; i < signs.length; i++) signs[i] *= columnScale[i];
  return { rowScale: signs, columnScale, diagonal, symmetric: true };
}
