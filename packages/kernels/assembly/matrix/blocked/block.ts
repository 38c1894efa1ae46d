import { get } from "../float32/rows";

/**
 * One of the four blocks of a saddle-point matrix, in compressed rows of doubles. With more than one copy it stands
 * for a repeated block: its entry (i, j) is at (top + i·nodeStride, left + j), and again at each multiple of
 * copyStride further along the diagonal. src/matrix/blocked/block.ts writes the fields in this order.
 */
@unmanaged
export class StoredBlock {
  rowStart: usize;
  column: usize;
  value: usize;
  rows: i32;
  top: i32;
  left: i32;
  copies: i32;
  nodeStride: i32;
  copyStride: i32;
}

/** The row of a block that holds a row of the whole, or −1. */
// @inline
export function rowFor(block: StoredBlock, unknown: i32): i32 {
  const distance = unknown - block.top;
  if (distance < 0 || distance >= block.rows * block.copies) return -1;
  return block.copies === 1 ? distance : (distance / block.nodeStride) % block.rows;
}

// @inline
export function firstEntry(block: StoredBlock, row: i32): i32 {
  return get<i32>(block.rowStart, row);
}
