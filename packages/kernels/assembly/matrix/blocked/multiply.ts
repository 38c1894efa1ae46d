// Products in double precision. Each row is summed in column order, so they have the bits of the plain one.
import { put } from "../float32/rows";
import { firstEntry, StoredBlock } from "./block";

/** One reading of a row serves all the copies. `copies` and `absolute` are constants wherever this is inlined. */
// @inline
function addRows(first: i32, last: i32, block: StoredBlock, copies: i32, absolute: bool, x: usize, y: usize): void {
  const apart = (block.copyStride as usize) << 3;
  const x0 = x + ((block.left as usize) << 3);
  const x1 = x0 + apart;
  const x2 = x1 + apart;
  const x3 = x2 + apart;
  for (let i = first; i < last; i++) {
    const out = y + (((block.top + i * block.nodeStride) as usize) << 3);
    const starts = block.left === 0;
    let sum0: f64 = starts ? 0 : load<f64>(out);
    let sum1: f64 = 0;
    let sum2: f64 = 0;
    let sum3: f64 = 0;
    const start = firstEntry(block, i) as usize;
    const end = block.column + ((firstEntry(block, i + 1) as usize) << 2);
    for (let at = block.column + (start << 2), value = block.value + (start << 3); at < end; at += 4, value += 8) {
      const entry = absolute ? abs(load<f64>(value)) : load<f64>(value);
      const j = load<usize>(at) << 3;
      sum0 += entry * load<f64>(x0 + j);
      if (copies > 1) sum1 += entry * load<f64>(x1 + j);
      if (copies > 2) sum2 += entry * load<f64>(x2 + j);
      if (copies > 3) sum3 += entry * load<f64>(x3 + j);
    }
    put<f64>(out, 0, sum0);
    if (copies > 1) put<f64>(out + apart, 0, sum1);
    if (copies > 2) put<f64>(out + 2 * apart, 0, sum2);
    if (copies > 3) put<f64>(out + 3 * apart, 0, sum3);
  }
}

// @inline
function addAllCopies(first: i32, last: i32, block: StoredBlock, absolute: bool, x: usize, y: usize): void {
  if (block.copies === 1) addRows(first, last, block, 1, absolute, x, y);
  else if (block.copies === 2) addRows(first, last, block, 2, absolute, x, y);
  else if (block.copies === 3) addRows(first, last, block, 3, absolute, x, y);
  else addRows(first, last, block, 4, absolute, x, y);
}

/** Sets y to the product of a block on the left with x, or adds that of a block on the right, which never repeats. */
export function multiplyBlock(first: i32, last: i32, block: usize, x: usize, y: usize): void {
  addAllCopies(first, last, changetype<StoredBlock>(block), false, x, y);
}

/** The same with the absolute values of the entries. */
export function multiplyMagnitudes(first: i32, last: i32, block: usize, x: usize, y: usize): void {
  addAllCopies(first, last, changetype<StoredBlock>(block), true, x, y);
}
