import type { Blocks } from "../csr-matrix";
import { type PlacedBlock, placeBlocks } from "../placed-blocks";

/** A row of blocks: rows `top` to `top + rows − 1` of the whole. */
export interface Strip {
  readonly top: number;
  readonly rows: number;
  readonly parts: readonly PlacedBlock[];
}

export function stripsOf(blocks: Blocks): Strip[] {
  const placed = placeBlocks(blocks);
  return blocks.map((row) => {
    const parts = placed.splice(0, row.filter(Boolean).length);
    return { top: parts[0].top, rows: parts[0].rows, parts };
  });
}
