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
