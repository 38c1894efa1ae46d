// The caller's matrix, read where it lies.
import { check } from "../../check";
import { InputError } from "../../errors";
import { type Blocks, CsrMatrix } from "../csr-matrix";
import { type HeapMatrix, viewOf } from "../heap/heap-matrix";
import { type PlacedBlock, placeBlocks } from "../placed-blocks";

/** A square matrix: whole, or in blocks such as `[[G, B], [minusBt, C]]`. */
export type SparseInput = CsrMatrix | HeapMatrix | Blocks;

export interface Source {
  readonly size: number;
  /** The block that holds the entry (i, j), if any. It may be a view of the heap, so take it after allocating. */
  blockAt(i: number, j: number): PlacedBlock | undefined;
  /** Present if the blocks are copies on the heap already, which may be kept. */
  onHeapAt?(i: number, j: number): HeapMatrix;
}

/** Checks a matrix, and returns its order. */
export function sizeOfInput(input: SparseInput): number {
  let { rows, columns } = (input ?? {}) as CsrMatrix | HeapMatrix;
  if (Array.isArray(input)) {
    const blocks = placeBlocks(input);
    rows = Math.max(0, ...blocks.map((block) => block.top + block.rows));
    columns = Math.max(0, ...blocks.map((block) => block.left + block.columns));
  } else if (!(input instanceof CsrMatrix) && typeof (input as HeapMatrix)?.rowStart !== "number") {
    check.refuse("A", "a CsrMatrix", input);
  }
  if (rows !== columns) throw new InputError("A", `A must be square, but is ${rows}×${columns}.`);
  return rows;
}

/** Each of the four parts that n divides the matrix into lies in one block. Blocks that are cut elsewhere are joined. */
export function readSource(input: SparseInput, n: number): Source {
  const size = sizeOfInput(input);
  if (input instanceof CsrMatrix) return readSource([[input]], n);
  if (!Array.isArray(input)) return { size, blockAt: () => ({ ...viewOf(input as HeapMatrix), top: 0, left: 0 }) };
  const blocks = placeBlocks(input);
  const cuts = blocks.flatMap(({ top, left, rows, columns }) => [top, left, top + rows, left + columns]);
  if (cuts.some((cut) => ![0, n, size].includes(cut))) return readSource(CsrMatrix.fromBlocks(input), n);
  const blockAt = (i: number, j: number): PlacedBlock | undefined =>
    blocks.find(({ top, left, rows, columns }) => i >= top && i < top + rows && j >= left && j < left + columns);
  return { size, blockAt };
}
