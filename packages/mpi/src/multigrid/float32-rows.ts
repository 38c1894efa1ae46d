// Reads and writes a few rows of a float32 matrix from JavaScript: those that cross ranks. They are handled as lists of
// words, in which an entry is its column and then the bits of its value, or of the values of its point block.
import { entryBytes, type Float32Matrix, heap, type Workspace } from "@spal/kernels/wasm";
import type { Lists } from "../rows/rows";
import { startsOf } from "../world/communicator";

export type Words = Lists<Int32Array>;

export const wordsPerEntry = (A: Float32Matrix): number => entryBytes(A) / 4;

/** The whole heap. Take it after allocating. */
const heapWords = (): Int32Array => heap.i32(0, heap.size / 4);

export function readRows({ table }: Float32Matrix, indices: Int32Array): Words {
  const words = heapWords();
  const boundOf = (i: number, side: 0 | 1): number => words[table / 4 + 2 * i + side] >>> 2;
  const starts = startsOf(indices.map((i) => boundOf(i, 1) - boundOf(i, 0)));
  const values = new Int32Array(starts[indices.length]);
  for (const [r, i] of indices.entries()) values.set(words.subarray(boundOf(i, 0), boundOf(i, 1)), starts[r]);
  return { starts, values };
}

export function columnsIn({ values }: Words, stride: number): Int32Array {
  const columns = new Int32Array(values.length / stride);
  for (let k = 0; k < columns.length; k++) columns[k] = values[stride * k];
  return columns;
}

/** Stores the rows, and points the rows `indices` of A at them. Entries with a negative column are left out. */
export function writeRows(owner: Workspace, A: Float32Matrix, indices: Int32Array, { starts, values }: Words): void {
  const stride = wordsPerEntry(A);
  let to = owner.allocate(4 * values.length) / 4;
  const words = heapWords();
  for (let r = 0; r < indices.length; r++) {
    const bounds = A.table / 4 + 2 * indices[r];
    words[bounds] = 4 * to;
    for (let entry = starts[r]; entry < starts[r + 1]; entry += stride) {
      for (let k = 0; k < stride && values[entry] >= 0; k++) words[to++] = values[entry + k];
    }
    words[bounds + 1] = 4 * to;
  }
}

/** The rows that have an entry in a column from `least` on. */
export function rowsReaching(A: Float32Matrix, least: number): Int32Array {
  const found: number[] = [];
  const [words, stride, table] = [heapWords(), wordsPerEntry(A), A.table / 4];
  for (let i = 0; i < A.rows && least < A.columns; i++) {
    let word = words[table + 2 * i] >>> 2;
    const end = words[table + 2 * i + 1] >>> 2;
    while (word < end && words[word] < least) word += stride;
    if (word < end) found.push(i);
  }
  return Int32Array.from(found);
}

/** A without ghosts and in another shape, with a table of its own. The rows of A share their entries with it. */
export function reshaped(owner: Workspace, A: Float32Matrix, rows: number, columns: number): Float32Matrix {
  const table = owner.zeros(8 * rows);
  heap.i32(table, 2 * A.rows).set(heap.i32(A.table, 2 * A.rows));
  return { ...A, rows, columns, table, ghosts: undefined };
}
