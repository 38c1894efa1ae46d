// ILU(0) in place, a row at a time. L has a unit diagonal, and `pivots` ends up with the inverse of U's.
import {
  columnAt,
  ENTRY,
  endOf,
  get,
  put,
  setValue,
  startOf,
  valueAt,
} from "@spal/kernels/assembly/matrix/float32/rows";
import { heartbeat } from "@spal/kernels/assembly/team";

/** A pivot below this fraction of the largest entry of its row is replaced by that entry. */
const LEAST_PIVOT: f32 = 1e-4;
/** A row of U that is longer than this is not subtracted from a far shorter one, which keeps the time linear. */
const DENSE_BYTES: usize = 2048 * ENTRY;

/** Spreads a row over `work`, and returns its largest size. */
// @inline
function spread(table: usize, row: i32, work: usize): f32 {
  let largest: f32 = 0;
  for (let entry = startOf(table, row), end = endOf(table, row); entry < end; entry += ENTRY) {
    put<f32>(work, columnAt(entry), valueAt(entry));
    if (abs(valueAt(entry)) > largest) largest = abs(valueAt(entry));
  }
  return largest;
}

/** Fill lands in places of `work` that are written before they are next read, so dropping it takes no test. */
export function eliminateRow(i: i32, lower: usize, upper: usize, pivots: usize, work: usize): void {
  const diagonal = get<f32>(pivots, i);
  const largest = max(abs(diagonal), max(spread(lower, i, work), spread(upper, i, work)));
  const longest = max(DENSE_BYTES, (endOf(lower, i) - startOf(lower, i) + endOf(upper, i) - startOf(upper, i)) << 3);
  put<f32>(work, i, diagonal);
  for (let entry = startOf(lower, i), end = endOf(lower, i); entry < end; entry += ENTRY) {
    const k = columnAt(entry);
    const multiplier = get<f32>(work, k) * get<f32>(pivots, k);
    setValue(entry, multiplier);
    const stop = endOf(upper, k);
    if (stop - startOf(upper, k) > longest) continue;
    for (let u = startOf(upper, k); u < stop; u += ENTRY) {
      put<f32>(work, columnAt(u), get<f32>(work, columnAt(u)) - multiplier * valueAt(u));
    }
  }
  for (let entry = startOf(upper, i), end = endOf(upper, i); entry < end; entry += ENTRY) {
    setValue(entry, get<f32>(work, columnAt(entry)));
  }
  const pivot = get<f32>(work, i);
  put<f32>(pivots, i, 1 / (abs(pivot) > LEAST_PIVOT * largest ? pivot : largest > 0 ? largest : 1));
}

/** Factors `count` independent blocks, each a pair of i32 (first row, end), for a team that claims them from `cursor`. */
export function factorBlocks(
  member: i32,
  cursor: usize,
  count: i32,
  blocks: usize,
  lower: usize,
  upper: usize,
  pivots: usize,
  scratch: usize,
  scratchBytes: usize,
): void {
  const work = scratch + (member as usize) * scratchBytes;
  for (let block = atomic.add<i32>(cursor, 1); block < count; block = atomic.add<i32>(cursor, 1)) {
    for (let i = get<i32>(blocks, 2 * block), end = get<i32>(blocks, 2 * block + 1); i < end; i++) {
      eliminateRow(i, lower, upper, pivots, work);
      if ((i & 1023) === 0) heartbeat();
    }
  }
}
