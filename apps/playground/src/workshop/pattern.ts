import type { CsrMatrix, Split } from "@spal/solvers";

/** The most cells along a side. Each is then at least a pixel, on a phone too. */
const MOST_CELLS = 144;

/** Where a square matrix has nonzeros once its multipliers are last, on a grid of cells stored row after row. */
export interface Pattern {
  readonly cells: number;
  /** For each cell, its nonzeros in G, in the two coupling blocks, and in C. */
  readonly counts: readonly [Uint32Array, Uint32Array, Uint32Array];
}

export function patternOf({ rows, rowStart, column, value }: CsrMatrix, { primal, multipliers }: Split): Pattern {
  const cells = Math.min(rows, MOST_CELLS);
  const cellOf = new Int32Array(rows);
  [...primal, ...multipliers].forEach((unknown, place) => {
    cellOf[unknown] = Math.floor((place * cells) / rows);
  });
  const isMultiplier = new Uint8Array(rows);
  for (const index of multipliers) isMultiplier[index] = 1;
  const grid = (): Uint32Array => new Uint32Array(cells * cells);
  const counts = [grid(), grid(), grid()] as const;
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      if (value[k] !== 0) counts[isMultiplier[i] + isMultiplier[column[k]]][cellOf[i] * cells + cellOf[column[k]]]++;
    }
  }
  return { cells, counts };
}
