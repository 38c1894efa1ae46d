import { columnAt, ENTRY, endOf, get, put, setEnd, startOf, valueAt } from "@spal/kernels/assembly/matrix/float32/rows";

/** reach[i] = the set, as bits, of the blocks that row i has entries in. `blockOf` is a u8 array. */
export function markNeighbours(first: i32, last: i32, A: usize, entryBytes: usize, blockOf: usize, reach: usize): void {
  for (let i = first; i < last; i++) {
    let blocks = 0;
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += entryBytes) {
      blocks |= 1 << (get<u8>(blockOf, columnAt(entry)) as i32);
    }
    put<i32>(reach, i, blocks);
  }
}

/** The union of the sets, as bits, in a range of an i32 array. */
export function uniteSets(first: i32, last: i32, sets: usize): i32 {
  let all = 0;
  for (let i = first; i < last; i++) all |= get<i32>(sets, i);
  return all;
}

/** Gives the rows consecutive ranks from `next` on. Returns the rank after theirs. */
export function rankRows(first: i32, last: i32, next: i32, rank: usize): i32 {
  for (let i = first; i < last; i++) put<i32>(rank, i, next++);
  return next;
}

/**
 * Counts the entries of each row that are eliminated before it, and those after it. Entries below least[i], which
 * is set to `cutoff` times the largest off the diagonal, are left out.
 */
export function measureTriangles(
  first: i32,
  last: i32,
  A: usize,
  rank: usize,
  cutoff: f32,
  least: usize,
  lower: usize,
  upper: usize,
): void {
  for (let i = first; i < last; i++) {
    const end = endOf(A, i);
    // Sizes are ordered as their bits are, and a maximum of integers takes no branch.
    let largest = 0;
    for (let entry = startOf(A, i); entry < end; entry += ENTRY) {
      largest = max(largest, columnAt(entry) === i ? 0 : reinterpret<i32>(abs(valueAt(entry))));
    }
    const bound = cutoff * reinterpret<f32>(largest);
    const own = get<i32>(rank, i);
    let before = 0;
    let after = 0;
    for (let entry = startOf(A, i); entry < end; entry += ENTRY) {
      const other = get<i32>(rank, columnAt(entry));
      const kept = !(abs(valueAt(entry)) < bound) as i32;
      before += kept & ((other < own) as i32);
      after += kept & ((other > own) as i32);
    }
    put<f32>(least, i, bound);
    put<i32>(lower, i, before);
    put<i32>(upper, i, after);
  }
}

/** Shell's sort by rank, with Knuth's gaps. Rows are short or nearly sorted. */
function sortByRank(start: usize, end: usize, rank: usize): void {
  let gap = ENTRY;
  while (gap < (end - start) / 32) gap = 3 * gap + ENTRY;
  for (; gap >= ENTRY; gap = (gap - ENTRY) / 3) {
    for (let next = start + gap; next < end; next += ENTRY) {
      const moving = load<u64>(next);
      const key = get<i32>(rank, columnAt(next));
      let hole = next;
      for (; hole >= start + gap && get<i32>(rank, columnAt(hole - gap)) > key; hole -= gap) {
        store<u64>(hole, load<u64>(hole - gap));
      }
      store<u64>(hole, moving);
    }
  }
}

/**
 * Splits each row of A into the entries that are eliminated before it, in that order, and those after it, less those
 * below least[i]. The pivot is the diagonal entry, moved away from zero by `boost` times the sum of the other sizes.
 */
export function splitRows(
  first: i32,
  last: i32,
  A: usize,
  rank: usize,
  least: usize,
  boost: f32,
  lower: usize,
  upper: usize,
  pivots: usize,
): void {
  for (let i = first; i < last; i++) {
    const own = get<i32>(rank, i);
    const start = startOf(lower, i);
    const bound = get<f32>(least, i);
    let left = start;
    let right = startOf(upper, i);
    let diagonal: f32 = 0;
    let others: f32 = 0;
    for (let entry = startOf(A, i), stop = endOf(A, i); entry < stop; entry += ENTRY) {
      const j = columnAt(entry);
      if (j === i) {
        diagonal += valueAt(entry);
        continue;
      }
      others += abs(valueAt(entry));
      if (abs(valueAt(entry)) < bound) continue;
      if (get<i32>(rank, j) < own) {
        store<u64>(left, load<u64>(entry));
        left += ENTRY;
      } else {
        store<u64>(right, load<u64>(entry));
        right += ENTRY;
      }
    }
    sortByRank(start, left, rank);
    setEnd(lower, i, left);
    setEnd(upper, i, right);
    put<f32>(pivots, i, diagonal + copysign<f32>(boost * others, diagonal));
  }
}
