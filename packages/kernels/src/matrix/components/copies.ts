// Whether G is one matrix several times over.
import { type PlacedBlock, seek } from "../placed-blocks";
import type { Layout } from "./layout";

/** Entries that agree to this fraction are the same in single precision. */
export const SAME = 1e-7;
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
export function compareCopies(
  G: PlacedBlock,
  n: number,
  { count, nodeStride, componentStride }: Layout,
): "identical" | "rounded" | undefined {
  let exact = true;
  for (let i = 0, end = (n / count) * nodeStride; i < end; i += nodeStride) {
    if (nodeStride > 1 && !keepsToStride(G, n, i, nodeStride)) return undefined;
    for (let offset = componentStride; offset < count * componentStride; offset += componentStride) {
      exact &&= repeatsExactly(G, n, i, offset);
      if (!exact && !repeatsNearly(G, n, i, offset)) return undefined;
    }
  }
  return exact ? "identical" : "rounded";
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
