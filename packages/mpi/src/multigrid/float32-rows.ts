// Reads and writes a few rows of a float32 matrix from JavaScript: those that cross ranks.
import { type Float32Matrix, heap, type Workspace } from "@spal/kernels/wasm";
import type { Rows } from "../rows/rows";
import { startsOf } from "../world/communicator";

/** An entry is a column and a value, of one word each. */
export const ENTRY_BYTES = 8;

/** Where each row starts and ends, as addresses. */
export function boundsOf(table: number, rows: number): Uint32Array {
  const { buffer, byteOffset } = heap.i32(table, 2 * rows);
  return new Uint32Array(buffer, byteOffset, 2 * rows);
}

/** The whole heap, by words. Take it after allocating. */
export function heapWords(): { columns: Int32Array; values: Float32Array } {
  const { buffer } = heap.u8(0, 0);
  return { columns: new Int32Array(buffer), values: new Float32Array(buffer) };
}

/** Some rows, with each column renamed. */
export function readRows(A: Float32Matrix, indices: Int32Array, rename: (column: number) => number): Rows {
  const bounds = boundsOf(A.table, A.rows);
  const { columns, values } = heapWords();
  const rowStart = startsOf(indices.map((i) => (bounds[2 * i + 1] - bounds[2 * i]) / ENTRY_BYTES));
  const entries = rowStart[indices.length];
  const [column, value] = [new Int32Array(entries), new Float64Array(entries)];
  for (let r = 0; r < indices.length; r++) {
    for (let k = rowStart[r], word = bounds[2 * indices[r]] / 4; k < rowStart[r + 1]; k++, word += 2) {
      column[k] = rename(columns[word]);
      value[k] = values[word + 1];
    }
  }
  return { rowStart, column, value };
}

/** Stores the rows, and points the rows `indices` of a table at them. Entries with a negative column are left out. */
export function writeRows(owner: Workspace, table: number, indices: Int32Array, rows: Rows): void {
  const { rowStart, column, value } = rows;
  let word = owner.allocate(ENTRY_BYTES * column.length) / 4;
  const { columns, values } = heapWords();
  for (let r = 0; r < indices.length; r++) {
    const at = table / 4 + 2 * indices[r];
    columns[at] = 4 * word;
    for (let k = rowStart[r]; k < rowStart[r + 1]; k++) {
      if (column[k] < 0) continue;
      columns[word++] = column[k];
      values[word++] = value[k];
    }
    columns[at + 1] = 4 * word;
  }
}

/** The rows that have an entry in a column from `least` on. */
export function rowsReaching(A: Float32Matrix, least: number): Int32Array {
  const found: number[] = [];
  const bounds = boundsOf(A.table, A.rows);
  const { columns } = heapWords();
  for (let i = 0; i < A.rows && least < A.columns; i++) {
    let word = bounds[2 * i] >>> 2;
    const end = bounds[2 * i + 1] >>> 2;
    while (word < end && columns[word] < least) word += 2;
    if (word < end) found.push(i);
  }
  return Int32Array.from(found);
}

/** A table of `rows` rows, of which the first are those of A and share their entries. */
export function copyTable(owner: Workspace, A: Float32Matrix, rows: number = A.rows): number {
  const table = owner.zeros(8 * rows);
  boundsOf(table, A.rows).set(boundsOf(A.table, A.rows));
  return table;
}
