import { CsrMatrix } from "@spal/kernels";
import { refuse } from "../errors";
import { checkSparseShape } from "../limits";
import { validated } from "./triplets";

/** Compressed rows or columns, 0-based. `index` and `value` may have spare room at their ends. */
export interface Compressed {
  rows: number;
  columns: number;
  start: Float64Array;
  index: Float64Array;
  value: Float64Array;
}

export function fromCompressed(by: "rows" | "columns", { rows, columns, start, index, value }: Compressed): CsrMatrix {
  const count = start[start.length - 1];
  if (!(count >= 0 && count <= index.length && count <= value.length)) {
    refuse(
      `The sparse matrix is damaged: it announces ${count} entries, but has ${Math.min(index.length, value.length)}.`,
    );
  }
  checkSparseShape(rows, columns, count);
  const used = { rows, columns, value: value.subarray(0, count) };
  return validated(() =>
    by === "rows"
      ? CsrMatrix.fromCsr({ ...used, rowStart: start, column: index.subarray(0, count) })
      : CsrMatrix.fromCsc({ ...used, columnStart: start, row: index.subarray(0, count) }),
  );
}

/** From 0-based triplets that are not yet checked. */
export function fromCoordinates(
  rows: number,
  columns: number,
  row: Float64Array,
  column: Float64Array,
  value: Float64Array,
): CsrMatrix {
  checkSparseShape(rows, columns, value.length);
  return validated(() => CsrMatrix.fromTriplets({ rows, columns, row, column, value }));
}
