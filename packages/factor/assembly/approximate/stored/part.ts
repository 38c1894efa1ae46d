import { get } from "../single/rows";

/**
 * One of the four blocks of a saddle-point matrix, in compressed rows of doubles. With more than one copy it stands
 * for a repeated block: its entry (i, j) is at (top + i·nodeStride, left + j), and again at each multiple of
 * copyStride further along the diagonal. src/approximate/stored/part.ts writes the fields in this order.
 */
@unmanaged
export class Part {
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

/** The row of a part that holds a row of the whole, or −1. */
// @inline
export function rowFor(part: Part, unknown: i32): i32 {
  const distance = unknown - part.top;
  if (distance < 0 || distance >= part.rows * part.copies) return -1;
  return part.copies === 1 ? distance : (distance / part.nodeStride) % part.rows;
}

// @inline
export function firstEntry(part: Part, row: i32): i32 {
  return get<i32>(part.rowStart, row);
}
