// Finds out whether G is one matrix several times over, as it is for the components of a velocity.
import type { PlacedBlock } from "@spal/kernels/wasm";
import { seek } from "./source";

/** Copy c of node k is the unknown k·nodeStride + c·copyStride. */
export interface Repetition {
  readonly copies: number;
  readonly nodeStride: number;
  readonly copyStride: number;
  /** Whether the copies are the same to the last bit. Otherwise they are the same in single precision. */
  readonly exact: boolean;
}

export const ONCE: Repetition = { copies: 1, nodeStride: 1, copyStride: 0, exact: true };

/** Entries that agree to this fraction are the same in single precision. */
export const SAME = 1e-7;

/** Whether, within the first n columns, row i + offset is row i moved right by `offset`. */
function rowRepeatsExactly(G: PlacedBlock, n: number, i: number, offset: number): boolean {
  const { rowStart, column, value } = G;
  const end = seek(G, i, n);
  let k = rowStart[i];
  let copy = rowStart[i + offset];
  if (seek(G, i + offset, n) - copy !== end - k) return false;
  for (; k < end && column[copy] === column[k] + offset && value[copy] === value[k]; k++) copy++;
  return k === end;
}

/** The same, but for rounding and stored zeros. */
function rowRepeatsNearly(G: PlacedBlock, n: number, i: number, offset: number): boolean {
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
function tryRepetition(G: PlacedBlock, n: number, copies: number, interleaved: boolean): Repetition | undefined {
  const [nodeStride, copyStride] = interleaved ? [copies, 1] : [1, n / copies];
  let exact = true;
  for (let i = 0, end = (n / copies) * nodeStride; i < end; i += nodeStride) {
    if (interleaved && !keepsToStride(G, n, i, nodeStride)) return undefined;
    for (let offset = copyStride; offset < copies * copyStride; offset += copyStride) {
      exact &&= rowRepeatsExactly(G, n, i, offset);
      if (!exact && !rowRepeatsNearly(G, n, i, offset)) return undefined;
    }
  }
  return { copies, nodeStride, copyStride, exact };
}

/** How the leading n×n part of a block repeats, with its copies one after another or interleaved. */
export function findRepetition(G: PlacedBlock, n: number): Repetition {
  for (const copies of [4, 3, 2].filter((count) => n % count === 0)) {
    const found = tryRepetition(G, n, copies, false) ?? tryRepetition(G, n, copies, true);
    if (found !== undefined) return found;
  }
  return ONCE;
}
