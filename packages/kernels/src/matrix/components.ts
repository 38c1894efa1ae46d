// Finds the components of a vector field in G, from the matrix alone. They lie one after another or interleaved, and
// G either repeats one block for each, as a vector Laplacian or an Oseen operator does, or couples them.
import { type PlacedBlock, seek } from "./placed-blocks";

/** Component c of node k is the unknown k·nodeStride + c·componentStride. */
export interface Components {
  readonly count: number;
  readonly nodeStride: number;
  readonly componentStride: number;
  /** Their diagonal blocks are the same to the last bit, or in single precision, and all that G has; or G has more. */
  readonly blocks: "identical" | "rounded" | "coupled";
}

type Layout = Omit<Components, "blocks">;

export const SCALAR: Components = { count: 1, nodeStride: 1, componentStride: 0, blocks: "identical" };

/** Entries that agree to this fraction are the same in single precision. */
export const SAME = 1e-7;
/**
 * Entries that lead to other components speak for a division into them, unless they fail to cancel, as they do where
 * it merely cuts through one field. Their share of a row, less a multiple of their sum, must reach LEAST_SCORE.
 */
const NET_PENALTY = 3;
const LEAST_SCORE = 0.02;
const SCORED_ROWS = 500;
/** Rows to look for copies of, as fractions of the matrix. They lie in the first of up to four blocks. */
const PROBES = [0.07, 0.13, 0.19];
/** The leading entries in which a copy must agree with such a row. */
const WITNESSES = 3;

/** Whether the first `length` entries of row i + offset are those of row i, moved right by `offset`. */
function beginsAlike({ rowStart, column, value }: PlacedBlock, i: number, offset: number, length: number): boolean {
  const end = rowStart[i] + length;
  let k = rowStart[i];
  for (let copy = rowStart[i + offset]; k < end && value[copy] === value[k]; k++, copy++) {
    if (column[copy] !== column[k] + offset) return false;
  }
  return k === end;
}

/** Whether, within the first n columns, row i + offset is row i moved right by `offset`. */
function repeatsExactly(G: PlacedBlock, n: number, i: number, offset: number): boolean {
  const length = seek(G, i, n) - G.rowStart[i];
  return seek(G, i + offset, n) - G.rowStart[i + offset] === length && beginsAlike(G, i, offset, length);
}

/** The same, but for rounding and stored zeros. */
function repeatsNearly(G: PlacedBlock, n: number, i: number, offset: number): boolean {
  const { rowStart, column, value } = G;
  const copyEnd = seek(G, i + offset, n);
  let copy = rowStart[i + offset];
  for (let k = rowStart[i], end = seek(G, i, n); k < end; k++) {
    const entry = value[k];
    if (entry === 0) continue;
    while (copy < copyEnd && value[copy] === 0) copy++;
    if (copy === copyEnd || column[copy] !== column[k] + offset) return false;
    if (Math.abs(value[copy++] - entry) > SAME * Math.abs(entry)) return false;
  }
  for (; copy < copyEnd; copy++) if (value[copy] !== 0) return false;
  return true;
}

/** Whether, within the first n columns, row i has nonzeros only in columns that are multiples of `stride`. */
function keepsToStride(G: PlacedBlock, n: number, i: number, stride: number): boolean {
  const { rowStart, column, value } = G;
  for (let k = rowStart[i], end = seek(G, i, n); k < end; k++) {
    if (column[k] % stride !== 0 && value[k] !== 0) return false;
  }
  return true;
}

/** Copies in turn cannot be coupled, or the last would reach beyond column n. Interleaved ones need the test. */
function compareBlocks(
  G: PlacedBlock,
  n: number,
  { count, nodeStride, componentStride }: Layout,
): Components["blocks"] {
  let exact = true;
  for (let i = 0, end = (n / count) * nodeStride; i < end; i += nodeStride) {
    if (nodeStride > 1 && !keepsToStride(G, n, i, nodeStride)) return "coupled";
    for (let offset = componentStride; offset < count * componentStride; offset += componentStride) {
      exact &&= repeatsExactly(G, n, i, offset);
      if (!exact && !repeatsNearly(G, n, i, offset)) return "coupled";
    }
  }
  return exact ? "identical" : "rounded";
}

/** How well a sample of the rows speaks for coupled components in this layout. */
function scoreCoupling(G: PlacedBlock, n: number, { count, componentStride }: Layout): number {
  const { rowStart, column, value } = G;
  // The stride shares no factor with a number of components, so the sample has rows of each.
  const stride = 6 * Math.floor(n / SCORED_ROWS / 6) + 1;
  let total = 0;
  for (let i = 0; i < n; i += stride) {
    const own = ((i / componentStride) | 0) % count;
    let [all, crossing, net] = [0, 0, 0];
    for (let k = rowStart[i], end = seek(G, i, n); k < end; k++) {
      all += Math.abs(value[k]);
      if (((column[k] / componentStride) | 0) % count === own) continue;
      crossing += Math.abs(value[k]);
      net += value[k];
    }
    if (all > 0) total += (crossing - NET_PENALTY * Math.abs(net)) / all;
  }
  return total / Math.ceil(n / stride);
}

/** The two to four components of the leading n×n part of a block, or SCALAR if it is not seen to have any. */
export function findComponents(G: PlacedBlock, n: number): Components {
  const layouts = (counts: number[]): Layout[] =>
    counts
      .filter((count) => n % count === 0)
      .flatMap((count) => [
        { count, nodeStride: 1, componentStride: n / count },
        { count, nodeStride: count, componentStride: 1 },
      ]);
  for (const layout of layouts([4, 3, 2])) {
    const blocks = compareBlocks(G, n, layout);
    if (blocks !== "coupled") return { ...layout, blocks };
  }
  let [best, bestScore] = [SCALAR, LEAST_SCORE];
  for (const layout of layouts([2, 3, 4])) {
    const score = scoreCoupling(G, n, layout);
    if (score > bestScore) [best, bestScore] = [{ ...layout, blocks: "coupled" }, score];
  }
  return best;
}

/**
 * For a matrix of which it is not known where G ends: the stride, at least `least`, of the components in turn that
 * it seems to repeat, or 0. It is only a hint, from a few rows.
 */
export function findPeriod(A: PlacedBlock, least: number): number {
  const { rows, rowStart } = A;
  const isLong = (i: number): boolean => rowStart[i + 1] - rowStart[i] >= WITNESSES;
  const distances = PROBES.map((fraction) => {
    let i = Math.floor(fraction * rows);
    while (i < rows && !isLong(i)) i++;
    for (let offset = least; i + offset < rows; offset++) {
      if (isLong(i + offset) && beginsAlike(A, i, offset, WITNESSES)) return offset;
    }
    return 0;
  });
  return distances.find((distance, k) => distance > 0 && distances.includes(distance, k + 1)) ?? 0;
}
