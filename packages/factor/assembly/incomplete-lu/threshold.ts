// Incomplete LU that keeps fill by its size (Saad's ILUT, 1994), a row at a time, in the form that substitute.ts reads.
import {
  columnAt,
  ENTRY,
  endOf,
  get,
  put,
  setEnd,
  setEntry,
  setStart,
  setValue,
  startOf,
  valueAt,
} from "@spal/kernels/assembly/matrix/float32/rows";

/** Adds a column to a binary heap of `count`, which has its least at place 1. */
// @inline
function push(heap: usize, count: i32, column: i32): void {
  let hole = count + 1;
  for (; hole > 1 && get<i32>(heap, hole >> 1) > column; hole >>= 1) put<i32>(heap, hole, get<i32>(heap, hole >> 1));
  put<i32>(heap, hole, column);
}

/** Removes the least of `count` columns. */
// @inline
function pop(heap: usize, count: i32): void {
  const last = get<i32>(heap, count);
  let hole = 1;
  for (let child = 2; child < count; hole = child, child *= 2) {
    child += (get<i32>(heap, child + 1) < get<i32>(heap, child)) as i32;
    if (get<i32>(heap, child) >= last) break;
    put<i32>(heap, hole, get<i32>(heap, child));
  }
  put<i32>(heap, hole, last);
}

/**
 * Factors these rows of A. What is smaller than `cutoff` is dropped, and `boost` times its size is added to that of the
 * pivot. A pivot below the cutoff becomes 1. The rows of L go upwards from the start of its row `first`, and those of U
 * downwards from the end of its row `first`, so both tables have one more row. `slots` starts as 8 bytes of zeros for
 * each column, and `columns` has room for as many i32, and two more.
 * Returns the multiplications, or ∞ if the two triangles might meet.
 */
export function factorByThreshold(
  first: i32,
  last: i32,
  size: i32,
  A: usize,
  cutoff: f32,
  boost: f32,
  lower: usize,
  upper: usize,
  pivots: usize,
  slots: usize,
  columns: usize,
): f64 {
  let work: f64 = 0;
  for (let i = first; i < last; i++) {
    let low = startOf(lower, i);
    let high = endOf(upper, i);
    if (high - low < (size as usize) * ENTRY) return Infinity;
    // The columns before the diagonal wait in a heap at the start of `columns`, and the others are listed at its end.
    let waiting = 0;
    let listed = size + 1;
    let entry = startOf(A, i);
    let end = endOf(A, i);
    let factor: f32 = 1;
    let dropped: f32 = 0;
    setEntry(slots + (i as usize) * ENTRY, i + 1, 0);
    while (true) {
      work += ((end - entry) / ENTRY) as f64;
      for (; entry < end; entry += ENTRY) {
        const j = columnAt(entry);
        // A slot holds one more than the last row that reached it, and its sum in that row.
        const slot = slots + (j as usize) * ENTRY;
        if (columnAt(slot) <= i) {
          setEntry(slot, i + 1, 0);
          if (j < i) push(columns, waiting++, j);
          else put<i32>(columns, listed--, j);
        }
        setValue(slot, valueAt(slot) + factor * valueAt(entry));
      }
      if (waiting === 0) break;
      const k = get<i32>(columns, 1);
      pop(columns, waiting--);
      const value = valueAt(slots + (k as usize) * ENTRY);
      if (abs(value) < cutoff) {
        dropped += abs(value);
        continue;
      }
      factor = -value * get<f32>(pivots, k);
      setEntry(low, k, -factor);
      low += ENTRY;
      entry = startOf(upper, k);
      end = endOf(upper, k);
    }
    while (listed <= size) {
      const j = get<i32>(columns, ++listed);
      const value = valueAt(slots + (j as usize) * ENTRY);
      if (abs(value) < cutoff) {
        dropped += abs(value);
        continue;
      }
      high -= ENTRY;
      setEntry(high, j, value);
    }
    let pivot = valueAt(slots + (i as usize) * ENTRY);
    pivot += copysign<f32>(boost * dropped, pivot);
    put<f32>(pivots, i, abs(pivot) < cutoff ? 1 : 1 / pivot);
    setEnd(lower, i, low);
    setStart(lower, i + 1, low);
    setStart(upper, i, high);
    setEnd(upper, i + 1, high);
  }
  return work;
}
