// What a few rows tell about the cost of a matrix, and about its chances with multigrid.
import type { SaddleSystem } from "@spal/core";
import { type PlacedBlock, placeBlocks } from "@spal/kernels/wasm";
import { sampledRow } from "../input/survey";

/** Enough for a forecast: convection makes nearly every row of a flow unsymmetric, and zeros are stored by the block. */
const SAMPLED_ROWS = 128;

export interface Sample {
  readonly size: number;
  /** An estimate of the entries that are not zero. Finite-element codes store many that are. */
  readonly entries: number;
  /** Whether entries seem to have the magnitudes of their mirror images, so that a factor takes half the work. */
  readonly symmetric: boolean;
}

/** A row's stored entries, by column. */
function rowOf(blocks: readonly PlacedBlock[], i: number): Map<number, number> {
  const row = new Map<number, number>();
  for (const { top, left, rows, rowStart, column, value } of blocks) {
    if (i < top || i >= top + rows) continue;
    for (let k = rowStart[i - top]; k < rowStart[i - top + 1]; k++) row.set(left + column[k], value[k]);
  }
  return row;
}

export function sampleRows({ given, size, entries }: SaddleSystem): Sample {
  const blocks = placeBlocks(given);
  let [stored, zeros, symmetric] = [0, 0, true];
  for (let k = 0; k < SAMPLED_ROWS; k++) {
    const i = Math.floor((k * size) / SAMPLED_ROWS);
    let [partner, largest] = [i, 0];
    for (const [j, entry] of rowOf(blocks, i)) {
      const magnitude = Math.abs(entry);
      stored++;
      if (magnitude === 0) zeros++;
      if (j !== i && magnitude > largest) [partner, largest] = [j, magnitude];
    }
    symmetric &&= partner === i || Math.abs(Math.abs(rowOf(blocks, partner).get(i) ?? 0) - largest) <= 1e-10 * largest;
  }
  return { size, entries: entries * (1 - zeros / Math.max(stored, 1)), symmetric };
}

/** Fractions of the sum of a row's magnitudes in G: a sum that counts as zero, and a diagonal that a smoother can rely on. */
const [VANISHING, DOMINANT] = [0.05, 0.45];
/** Shares of the rows. A fifth suit multigrid by chance with edge elements, and half or more even with strong convection. */
const [FEW_SUITED, SOME] = [0.3, 0.03];

/**
 * Multigrid takes the errors that a smoother leaves to be locally constant. That holds where the rows of G sum to zero,
 * and does not matter where the diagonal dominates. If they sum to numbers of either sign, as for curl-curl, it fails.
 */
export function defeatsMultigrid({ given, n, size, arrangement }: SaddleSystem): boolean {
  const blocks = placeBlocks(given);
  // Blocks are in order as they come.
  const order = given.length === 1 ? arrangement?.().order : undefined;
  const isPrimal = new Uint8Array(size);
  for (let k = 0; k < n; k++) isPrimal[order?.[k] ?? k] = 1;
  let [rows, suited, negative] = [0, 0, 0];
  for (let k = 1; k <= 2 * SAMPLED_ROWS; k++) {
    const i = order?.[sampledRow(k, n)] ?? sampledRow(k, n);
    const row = rowOf(blocks, i);
    const diagonal = row.get(i) ?? 0;
    let [sum, total] = [0, 0];
    for (const [j, entry] of row) {
      if (!isPrimal[j]) continue;
      sum += Math.sign(diagonal) * entry;
      total += Math.abs(entry);
    }
    if (total === Math.abs(diagonal)) continue;
    rows++;
    if (Math.abs(sum) <= VANISHING * total || Math.abs(diagonal) >= DOMINANT * total) suited++;
    else if (sum < 0) negative++;
  }
  return suited < FEW_SUITED * rows && Math.min(negative, rows - suited - negative) > SOME * rows;
}
