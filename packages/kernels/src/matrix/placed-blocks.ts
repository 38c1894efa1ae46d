import type { BlockGrid } from "./algebra";
import type { CsrArrays } from "./arrays";

/** A block of a larger matrix, whose entry (i, j) is the entry (top + i, left + j) of the whole. */
export interface PlacedBlock extends CsrArrays {
  readonly top: number;
  readonly left: number;
}

/** The blocks of a grid, row by row, for reading the matrix without joining them. They share the grid's arrays. */
export function placeBlocks(grid: BlockGrid): PlacedBlock[] {
  const placed: PlacedBlock[] = [];
  let top = 0;
  for (const strip of grid) {
    let left = 0;
    strip.forEach((A, J) => {
      if (A) {
        const { rows, columns, rowStart, column, value } = A;
        placed.push({ top, left, rows, columns, rowStart, column, value });
      }
      left += grid.find((other) => other[J])?.[J]?.columns ?? 0;
    });
    top += strip.find(Boolean)?.rows ?? 0;
  }
  return placed;
}
