// AB + C, row by row (Gustavson, 1978): one pass to count and one to accumulate. C at address 0 is zero.
// A thread's scratch has 8 bytes for each column: the last row, from 1, that reached it, and its sum in that row.
import { heartbeat } from "@spal/kernels/assembly/team";
import { columnAt, ENTRY, endOf, put, setEnd, setValue, startOf, valueAt } from "./rows";

const ROWS_PER_CLAIM = 64;

// @inline
function slotOf(scratch: usize, entry: usize): usize {
  return scratch + ((columnAt(entry) as usize) << 3);
}

// @inline
function countNew(table: usize, row: i32, stamp: i32, scratch: usize): i32 {
  let count = 0;
  for (let entry = startOf(table, row), end = endOf(table, row); entry < end; entry += ENTRY) {
    const slot = slotOf(scratch, entry);
    count += (load<i32>(slot) !== stamp) as i32;
    store<i32>(slot, stamp);
  }
  return count;
}

/** Adds factor times a row to the sums, and appends its new columns at `next`. Returns the end of the columns. */
// @inline
function accumulate(table: usize, row: i32, factor: f32, stamp: i32, scratch: usize, next: usize): usize {
  for (let entry = startOf(table, row), end = endOf(table, row); entry < end; entry += ENTRY) {
    const slot = slotOf(scratch, entry);
    if (load<i32>(slot) === stamp) {
      setValue(slot, valueAt(slot) + factor * valueAt(entry));
      continue;
    }
    store<i32>(slot, stamp);
    setValue(slot, factor * valueAt(entry));
    store<i32>(next, columnAt(entry));
    next += ENTRY;
  }
  return next;
}

export function countProductRows(
  first: i32,
  last: i32,
  A: usize,
  B: usize,
  C: usize,
  scratch: usize,
  out: usize,
): void {
  for (let i = first; i < last; i++) {
    let count = C === 0 ? 0 : countNew(C, i, i + 1, scratch);
    for (let a = startOf(A, i), end = endOf(A, i); a < end; a += ENTRY) {
      count += countNew(B, columnAt(a), i + 1, scratch);
    }
    put<i32>(out, i, count);
  }
}

/** Its stamps are negative, so that it can use the scratch as the counting has left it. */
export function fillProductRows(first: i32, last: i32, A: usize, B: usize, C: usize, scratch: usize, out: usize): void {
  for (let i = first; i < last; i++) {
    const start = startOf(out, i);
    let next = C === 0 ? start : accumulate(C, i, 1, ~i, scratch, start);
    for (let a = startOf(A, i), end = endOf(A, i); a < end; a += ENTRY) {
      next = accumulate(B, columnAt(a), valueAt(a), ~i, scratch, next);
    }
    for (let entry = start; entry < next; entry += ENTRY) setValue(entry, valueAt(slotOf(scratch, entry)));
    setEnd(out, i, next);
  }
}

/** One pass, for a team that claims rows from `cursor`. `out` is the lengths when counting, and then the table. */
export function formProduct(
  member: i32,
  cursor: usize,
  rows: i32,
  A: usize,
  B: usize,
  C: usize,
  scratch: usize,
  scratchBytes: usize,
  counting: bool,
  out: usize,
): void {
  const own = scratch + (member as usize) * scratchBytes;
  for (let first = atomic.add<i32>(cursor, ROWS_PER_CLAIM); first < rows; ) {
    const last = min(first + ROWS_PER_CLAIM, rows);
    if (counting) countProductRows(first, last, A, B, C, own, out);
    else fillProductRows(first, last, A, B, C, own, out);
    heartbeat();
    first = atomic.add<i32>(cursor, ROWS_PER_CLAIM);
  }
}
