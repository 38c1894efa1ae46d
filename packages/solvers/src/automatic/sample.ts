// What a few rows tell about the cost of a matrix.
import type { SaddleSystem } from "@spal/core";
import { type PlacedBlock, placeBlocks } from "@spal/kernels/wasm";

/** Enough for a forecast: convection makes nearly every row of a flow unsymmetric, and zeros are stored by the block. */
const SAMPLED_ROWS = 128;

export interface Sample {
  readonly size: number;
  /** An estimate of the entries that are not zero. Finite-element codes store many that are. */
  readonly entries: number;
  /** Whether entries seem to have the magnitudes of their mirror images, so that a factor takes half the work. */
  readonly symmetric: boolean;
}

/** The magnitudes of a row's stored entries, by column. */
function rowOf(blocks: readonly PlacedBlock[], i: number): Map<number, number> {
  const row = new Map<number, number>();
  for (const { top, left, rows, rowStart, column, value } of blocks) {
    if (i < top || i >= top + rows) continue;
    for (let k = rowStart[i - top]; k < rowStart[i - top + 1]; k++) row.set(left + column[k], Math.abs(value[k]));
  }
  return row;
}

export function sampleRows({ given, size, entries }: SaddleSystem): Sample {
  const blocks = placeBlocks(given);
  let [stored, zeros, symmetric] = [0, 0, true];
  for (let k = 0; k < SAMPLED_ROWS; k++) {
    const i = Math.floor((k * size) / SAMPLED_ROWS);
    let [partner, largest] = [i, 0];
    for (const [j, magnitude] of rowOf(blocks, i)) {
      stored++;
      if (magnitude === 0) zeros++;
      if (j !== i && magnitude > largest) [partner, largest] = [j, magnitude];
    }
    symmetric &&= partner === i || Math.abs((rowOf(blocks, partner).get(i) ?? 0) - largest) <= 1e-10 * largest;
  }
  return { size, entries: entries * (1 - zeros / Math.max(stored, 1)), symmetric };
}
