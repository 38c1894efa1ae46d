import type { BlockGrid } from "../matrix/algebra";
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
  const before = (sizes: readonly number[], count: number): number => sizes.slice(0, count).reduce((a, b) => a + b, 0);
  return grid.map((blocks, I) => ({
    top: before(heights, I),
    rows: heights[I],
    parts: blocks.flatMap((A, J) =>
      A ? [{ rowStart: A.rowStart, column: A.column, value: A.value, left: before(widths, J) }] : [],
    ),
  }));
}
