// The caller's matrix, read where it lies. An approximation keeps a fraction of it, in single precision, so a copy of
// the whole on the heap would take more memory than all the rest.
import { type Blocks, CsrMatrix, check, InputError } from "@spal/kernels";
import { type HeapMatrix, heap, type PlacedBlock, placeBlocks } from "@spal/kernels/wasm";

/** A square matrix: whole, or in blocks such as `[[G, B], [minusBt, C]]` whose rows and columns are divided alike. */
export type SparseInput = CsrMatrix | HeapMatrix | Blocks;

export interface Source {
  readonly rows: number;
  /** They may be views of the heap, so take them after allocating. */
  blocks(): readonly PlacedBlock[];
}

function readBlocks(grid: Blocks): Source {
  const blocks = placeBlocks(grid);
  const heights = new Set(blocks.map(({ top, rows }) => top + rows).filter(Boolean));
  const widths = new Set(blocks.map(({ left, columns }) => left + columns).filter(Boolean));
  if (heights.size !== widths.size || [...heights].some((end) => !widths.has(end))) {
    throw new InputError("A", "A must be square, and its blocks must divide its rows as they do its columns.");
  }
  return { rows: Math.max(0, ...heights), blocks: () => blocks };
}

function viewOf({ rows, columns, entries, ...A }: HeapMatrix): readonly PlacedBlock[] {
  const [rowStart, column] = [heap.i32(A.rowStart, rows + 1), heap.i32(A.column, entries)];
  return [{ top: 0, left: 0, rows, columns, rowStart, column, value: heap.f64(A.value, entries) }];
}

export function readSource(input: SparseInput): Source {
  if (Array.isArray(input)) return readBlocks(input);
  const A = input as CsrMatrix | HeapMatrix;
  if (!(A instanceof CsrMatrix) && typeof A?.rowStart !== "number") check.refuse("A", "a CsrMatrix", A);
  if (A.rows !== A.columns) throw new InputError("A", `A must be square, but is ${A.rows}×${A.columns}.`);
  return A instanceof CsrMatrix ? readBlocks([[A]]) : { rows: A.rows, blocks: () => viewOf(A) };
}

/** The position of the first entry in row i of a block whose column there is at least `least`. */
export function seek({ columns, rowStart, column }: PlacedBlock, i: number, least: number): number {
  let low = rowStart[i];
  let high = rowStart[i + 1];
  if (least <= 0) return low;
  if (least >= columns) return high;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (column[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}
