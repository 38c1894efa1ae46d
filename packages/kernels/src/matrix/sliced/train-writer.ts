// A block's piece of a train, as i32 instructions for assembly/sparse/train-product.ts:
//   its first slice, its last slice + 1, the row of the train at which the train's last slice starts,
//   the row stride, the offset of the train's first row from the block's, the length of the piece,
//   runs of one kind, and 0
//   each run: 8·count + kind, the column stride, the `address`, `advance` and `apart` of its first step, and `count`
//             columns, one for each step or window
// Strides, offsets, columns and the length are in bytes. A slice across the edge of two blocks is computed by both.
import { BLOCK } from "../../vector/vector";
import type { Stencil } from "./stencil";
import { LANES, type Train } from "./trains";
import { STEP_BYTES } from "./value-store";

// The kinds of step.
/** The columns are j, j + 1, …. */
const ADJACENT = 0;
/** Any other stride. */
const STRIDED = 1;
// The kinds 2, 3 and 5 are windows of so many steps at a stride of 2, for columns j, j + 1, … of the first row. They
// come from quadratic elements, or from two interleaved fields.
const HEADER_WORDS = 6;

/** Whether the values of step `next` lie straight behind those of step k. */
function valuesFollow({ address, advance, apart }: Stencil, k: number, next: number): boolean {
  return address[next] === address[k] + STEP_BYTES && advance[next] === advance[k] && apart[next] === apart[k];
}

function kindAt(stencil: Stencil, k: number): number {
  if (stencil.stride[k] === 1) return ADJACENT;
  let width = 1;
  while (width < 7 && stencil.meetsNext(k + width - 1) && valuesFollow(stencil, k + width - 1, k + width)) width++;
  if (width === 1) return STRIDED;
  return width === 4 || width === 6 ? width / 2 : Math.min(width, 5);
}

function runsOf(stencil: Stencil): number[] {
  const { column, stride, address, advance, apart } = stencil;
  const words: number[] = [];
  for (let k = 0, last = -1, run = 0; k < stencil.length; k++) {
    if (address[k] === 0) continue;
    const kind = kindAt(stencil, k);
    const goesOn = last >= 0 && (words[run] & 7) === kind && stride[last] === stride[k];
    if (!(goesOn && valuesFollow(stencil, last, k))) {
      run = words.length;
      words.push(kind, 8 * stride[k], address[k] | 0, advance[k], apart[k]);
    }
    words[run] += 8;
    words.push(8 * column[k]);
    k += Math.max(kind, 1) - 1;
    last = k;
  }
  words.push(0);
  return words;
}

/** Appends a piece to the instructions of each block that the train touches. `top` is the first row of its strip. */
export function writeTrain(blocks: number[][], top: number, train: Train, stencil: Stencil): void {
  const { stride, count } = train;
  const first = top + train.first;
  const runs = runsOf(stencil);
  const length = 4 * (HEADER_WORDS + runs.length);
  for (let t = 0; t < count; ) {
    const block = Math.floor((first + t * stride) / BLOCK);
    const end = Math.min(Math.ceil(((block + 1) * BLOCK - first) / stride), count);
    const words = blocks[block];
    words.push(Math.floor(t / LANES), Math.ceil(end / LANES), count - LANES);
    words.push(8 * stride, 8 * (first - block * BLOCK), length);
    for (const word of runs) words.push(word);
    t = end;
  }
}
