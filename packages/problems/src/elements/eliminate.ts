// Dirichlet unknowns stay in the system: their rows and columns of G become those of the identity, their rows of B
// become zero, and what their columns contributed moves to the right-hand side. Elimination overwrites the values of
// the matrix that it is given, so the right-hand side comes first.
import { CsrMatrix } from "@spal/kernels";
import type { SparseRows } from "./assemble";
import type { Dirichlet } from "./boundary";

/** G with the identity's rows and columns at the fixed unknowns. Zeros are dropped, unless `keepZeros` is set. */
export function eliminateFromG(G: SparseRows, isFixed: Uint8Array, keepZeros = false): CsrMatrix {
  return eliminate(G, isFixed, true, keepZeros);
}

/** B without its zeros, and with empty rows at the fixed unknowns. */
export function eliminateFromB(B: SparseRows, isFixed: Uint8Array): CsrMatrix {
  return eliminate(B, isFixed, false, false);
}

function eliminate(A: SparseRows, isFixed: Uint8Array, isSquare: boolean, keepZeros: boolean): CsrMatrix {
  const { rows, columns, value } = A;
  const rowStart = new Int32Array(rows + 1);
  const column = new Int32Array(A.column.length);
  let kept = 0;
  for (let i = 0; i < rows; i++) {
    if (!isFixed[i]) {
      for (let k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) {
        if ((isSquare && isFixed[A.column[k]]) || (value[k] === 0 && !keepZeros)) continue;
        column[kept] = A.column[k];
        value[kept++] = value[k];
      }
    } else if (isSquare) {
      column[kept] = i;
      value[kept++] = 1;
    }
    rowStart[i + 1] = kept;
  }
  return CsrMatrix.fromCsr({
    rows,
    columns,
    rowStart,
    column: column.subarray(0, kept),
    value: value.subarray(0, kept),
  });
}

/** f = u at the fixed unknowns and −Gu elsewhere, where u is the Dirichlet data, extended by zero. */
export function liftIntoF(
  { rows, rowStart, column, value }: SparseRows,
  { isFixed, value: u }: Dirichlet,
): Float64Array {
  const f = u.slice();
  for (let i = 0; i < rows; i++) {
    if (isFixed[i]) continue;
    let total = 0;
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) total -= value[k] * u[column[k]];
    f[i] = total;
  }
  return f;
}

/** g ← g + Bᵀu. */
export function liftIntoG(
  { rows, rowStart, column, value }: SparseRows,
  { value: u }: Dirichlet,
  g: Float64Array,
): void {
  for (let i = 0; i < rows; i++) {
    if (u[i] === 0) continue;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) g[column[k]] += value[k] * u[i];
  }
}
