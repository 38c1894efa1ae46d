import { type BlockGrid, offsets } from "../matrix/algebra";
import type { CsrArrays } from "../matrix/arrays";

/** A block of a grid, whose first column is column `left` of the whole. */
export interface Part extends Pick<CsrArrays, "rowStart" | "column" | "value"> {
  readonly left: number;
}

/** A row of blocks: rows `top` to `top + rows − 1` of the whole. */
export interface Strip {
  readonly top: number;
  readonly rows: number;
  readonly parts: readonly Part[];
}

export function stripsOf(grid: BlockGrid, heights: readonly number[], widths: readonly number[]): Strip[] {
  const [tops, lefts] = [offsets(heights), offsets(widths)];
  return grid.map((blocks, I) => ({
    top: tops[I],
    rows: heights[I],
    parts: blocks.flatMap((A, J) =>
      A ? [{ rowStart: A.rowStart, column: A.column, value: A.value, left: lefts[J] }] : [],
    ),
  }));
}
