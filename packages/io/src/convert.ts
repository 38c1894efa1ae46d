import { CsrMatrix } from "@spal/kernels";
import { refuse } from "./errors";
import { checkSparseShape, LIMITS } from "./limits";
import type { Decoded, Dense } from "./variable";

export function refuseNotFinite(value: number, i: number, j: number): never {
  return refuse(`The value in row ${i + 1}, column ${j + 1} is ${value}; only finite values can be read.`);
}

function checkFinite({ rows, value }: Dense): void {
  for (let k = 0; k < value.length; k++) {
    if (!Number.isFinite(value[k])) refuseNotFinite(value[k], k % rows, Math.floor(k / rows));
  }
}

/** The zeros of a dense array are not stored. */
export function toSparse(decoded: Decoded): CsrMatrix {
  if (decoded instanceof CsrMatrix) return decoded;
  const { rows, columns, value: all } = decoded;
  checkSparseShape(rows, columns, all.length);
  checkFinite(decoded);
  const value = new Float64Array(all.reduce((count, entry) => (entry === 0 ? count : count + 1), 0));
  const row = new Int32Array(value.length);
  const columnStart = new Int32Array(columns + 1);
  for (let j = 0, kept = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) {
      if (all[j * rows + i] === 0) continue;
      row[kept] = i;
      value[kept++] = all[j * rows + i];
    }
    columnStart[j + 1] = kept;
  }
  return CsrMatrix.fromCsc({ rows, columns, columnStart, row, value });
}

/** The columns, or the rows if only they have the wanted length. With no length, a single row is one vector. */
export function toVectors(decoded: Decoded, length: number | undefined): Float64Array[] {
  const { rows, columns } = decoded;
  const byRows = length === undefined ? rows === 1 : rows !== length;
  const [count, size] = byRows ? [rows, columns] : [columns, rows];
  if (length !== undefined && size !== length) {
    const found = rows === 1 || columns === 1 ? `has length ${rows * columns}` : `is ${rows}×${columns}`;
    refuse(`A vector of length ${length} is needed, but what the file holds ${found}.`);
  }
  if (count === 0) refuse(`It holds an empty ${rows}×${columns} array.`);
  if (count > LIMITS.vectors) refuse(`It holds ${count} vectors; the limit is ${LIMITS.vectors}.`);
  if (decoded instanceof CsrMatrix) {
    const most = length === undefined ? LIMITS.emptyDimension : LIMITS.expandedValues;
    if (count * size <= most + LIMITS.dimensionPerEntry * decoded.entries) return expand(decoded, byRows, count, size);
    refuse(`As vectors, the sparse ${rows}×${columns} matrix would have ${count * size} values; the limit is ${most}.`);
  }
  checkFinite(decoded);
  const { value } = decoded;
  if (count === 1) return [value];
  return Array.from({ length: count }, (_, k) =>
    byRows ? new Float64Array(size).map((_, j) => value[j * rows + k]) : value.slice(k * rows, (k + 1) * rows),
  );
}

function expand(A: CsrMatrix, byRows: boolean, count: number, size: number): Float64Array[] {
  const vectors = Array.from({ length: count }, () => new Float64Array(size));
  for (let i = 0; i < A.rows; i++) {
    for (let k = A.rowStart[i]; k < A.rowStart[i + 1]; k++) {
      if (byRows) vectors[i][A.column[k]] = A.value[k];
      else vectors[A.column[k]][i] = A.value[k];
    }
  }
  return vectors;
}
