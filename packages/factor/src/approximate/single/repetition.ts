import type { PlacedBlock } from "@spal/kernels/wasm";
import { seek } from "../source";
import type { ScaledMatrix } from "./extract";
import { ONCE, type Repetition } from "./field";

/** Entries that agree to this fraction are the same in single precision. */
const SAME = 1e-7;

const differ = (a: number, b: number): boolean => Math.abs(a - b) > SAME * Math.abs(a);

/** Whether, within the first n columns, the nonzeros of row i + offset are those of row i, moved right by `offset`. */
function rowRepeats(G: PlacedBlock, n: number, i: number, offset: number): boolean {
  const { rowStart, column, value } = G;
  const copyEnd = seek(G, i + offset, n);
  let copy = rowStart[i + offset];
  for (let k = rowStart[i], end = seek(G, i, n); k < end; k++) {
    const entry = value[k];
    if (entry === 0) continue;
    while (copy < copyEnd && value[copy] === 0) copy++;
    if (copy === copyEnd || column[copy] !== column[k] + offset || differ(entry, value[copy++])) return false;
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
function repeats(G: PlacedBlock, n: number, diagonal: Float64Array, repetition: Repetition): boolean {
  const { copies, nodeStride, copyStride } = repetition;
  for (let i = 0, end = (n / copies) * nodeStride; i < end; i += nodeStride) {
    if (nodeStride > 1 && !keepsToStride(G, n, i, nodeStride)) return false;
    for (let offset = copyStride; offset < copies * copyStride; offset += copyStride) {
      if (differ(diagonal[i], diagonal[i + offset]) || !rowRepeats(G, n, i, offset)) return false;
    }
  }
  return true;
}

/** How the leading n×n part repeats, with its copies one after another or interleaved. It must lie in one block. */
export function findRepetition({ A, diagonal }: ScaledMatrix, n: number): Repetition {
  const [G] = A.blocks();
  if (n === 0 || G.left > 0 || G.rows < n) return ONCE;
  const candidates = [4, 3, 2]
    .filter((copies) => n % copies === 0)
    .flatMap((copies) => [
      { copies, nodeStride: 1, copyStride: n / copies },
      { copies, nodeStride: copies, copyStride: 1 },
    ]);
  return candidates.find((candidate) => repeats(G, n, diagonal, candidate)) ?? ONCE;
}
