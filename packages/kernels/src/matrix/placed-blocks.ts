import { offsets } from "./algebra";
import type { CsrArrays } from "./arrays";
import { type Blocks, blockSizes } from "./csr-matrix";

/** A block of a larger matrix, whose entry (i, j) is the entry (top + i, left + j) of the whole. */
export interface PlacedBlock extends CsrArrays {
  readonly top: number;
  readonly left: number;
}

/** Checks blocks and gives each its place, row by row, for reading the matrix without joining them. */
export function placeBlocks(blocks: Blocks): PlacedBlock[] {
  const { heights, widths } = blockSizes(blocks);
  const [tops, lefts] = [offsets(heights), offsets(widths)];
  return blocks.flatMap((strip, I) =>
    strip.flatMap((A, J) => {
      if (!A) return [];
      const { rows, columns, rowStart, column, value } = A;
      return { top: tops[I], left: lefts[J], rows, columns, rowStart, column, value };
    }),
  );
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
