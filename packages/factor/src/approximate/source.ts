// The caller's matrix, read where it lies. An approximation keeps a fraction of it, in single precision, so a copy of
// the whole on the heap would take more memory than all the rest.
import { CsrMatrix, check, checkOperator, InputError } from "@spal/kernels";
import { type HeapMatrix, heap, type PlacedBlock, placeBlocks } from "@spal/kernels/wasm";

/** Blocks row by row, such as `[[G, B], [minusBt, C]]`. One that is left out is zero. */
type Grid = readonly (readonly (CsrMatrix | undefined)[])[];

/** A square matrix: whole, or as a grid of blocks with square ones on its diagonal. */
export type SparseInput = CsrMatrix | HeapMatrix | Grid;

export interface Source {
  readonly rows: number;
  /** They may be views of the heap, so take them after allocating. */
  blocks(): readonly PlacedBlock[];
}

function readGrid(grid: Grid): Source {
  grid.forEach((strip, I) => {
    if (!Array.isArray(strip) || strip.length !== grid.length) {
      check.refuse(`A[${I}]`, `a row of ${grid.length} blocks`, strip);
    }
    strip.forEach((block, J) => {
      if (block !== undefined && !(block instanceof CsrMatrix)) check.refuse(`A[${I}][${J}]`, "a CsrMatrix", block);
    });
  });
  const sizes = grid.map((strip, I) => {
    const inRow = strip.find(Boolean);
    if (inRow !== undefined && grid.some((other) => other[I])) return inRow.rows;
    throw new InputError("A", "Each row and column of blocks needs a matrix, such as CsrMatrix.zeros(…).");
  });
  grid.forEach((strip, I) => {
    for (const [J, block] of strip.entries()) if (block) checkOperator(`A[${I}][${J}]`, block, sizes[I], sizes[J]);
  });
  const blocks = placeBlocks(grid);
  return { rows: sizes.reduce((total, size) => total + size, 0), blocks: () => blocks };
}

function viewOf({ rows, columns, entries, ...A }: HeapMatrix): readonly PlacedBlock[] {
  const [rowStart, column] = [heap.i32(A.rowStart, rows + 1), heap.i32(A.column, entries)];
  return [{ top: 0, left: 0, rows, columns, rowStart, column, value: heap.f64(A.value, entries) }];
}

export function readSource(input: SparseInput): Source {
  if (Array.isArray(input)) return readGrid(input);
  const A = input as CsrMatrix | HeapMatrix;
  if (!(A instanceof CsrMatrix) && typeof A?.rowStart !== "number") check.refuse("A", "a CsrMatrix", A);
  if (A.rows !== A.columns) throw new InputError("A", `A must be square, but is ${A.rows}×${A.columns}.`);
  return A instanceof CsrMatrix ? readGrid([[A]]) : { rows: A.rows, blocks: () => viewOf(A) };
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
