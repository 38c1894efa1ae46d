// The Schur complement S = R − L·D⁻¹·U, row by row (Gustavson, 1978). The rows are cut into parts, each of which
// is written where the bounds on the earlier rows end, and then packed.
import { heartbeat } from "@spal/kernels/assembly/team";
import { Pattern } from "../ordering/graph/pattern";
import { copy, fill, Ints, NONE, Reals } from "../symbolic/memory";
import { CANCELLED, Split } from "./split";

/** A row that fills more than this share of S is put in order by a scan of all columns. */
const SCANNED_SHARE = 32;

/** Sets bound[row] to at least the entries of that row of S, for a range of rows. Returns their sum. */
export function boundRows(first: i32, last: i32, split: Split, bound: Ints): f64 {
  const A = split.A;
  const upper = split.upper;
  let total: f64 = 0;
  for (let row = first; row < last; row++) {
    let entries = 1;
    for (
      let i = split.kept(row), k = A.rowStart[i], end = A.rowStart[i + 1];
      k < end && entries < split.keptCount;
      k++
    ) {
      const place = split.place[A.column[k]];
      entries += place < 0 ? upper.end[~place] - upper.start[~place] : 1;
    }
    // One more, as the loops write an index before they know whether it is new.
    bound[row] = min(entries, split.keptCount) + 1;
    total += bound[row];
  }
  return total;
}

/** Shell's method. */
function sort(list: Ints, length: i32): void {
  let gap = 1;
  while (9 * gap < length) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let k = gap; k < length; k++) {
      const item = list[k];
      let to = k;
      for (; to >= gap && list[to - gap] > item; to -= gap) list[to] = list[to - gap];
      list[to] = item;
    }
  }
}

// @inline
function add(j: i32, term: f64, row: i32, sum: Reals, mark: Ints, columns: Ints, count: i32): i32 {
  const isNew = i32(mark[j] !== row);
  sum[j] += term;
  mark[j] = row;
  columns[count] = j;
  return count + isNew;
}

/** Writes a row of S from position `to` on, and returns its length. `sum` is zero before and after. */
export function formRow(split: Split, row: i32, S: Pattern, to: i32, sum: Reals, mark: Ints): i32 {
  const A = split.A;
  const upper = split.upper;
  const index = upper.index;
  const coupling = upper.value;
  const columns = S.column.from(to);
  const i = split.kept(row);
  const rowScale = split.rowScale[i];
  let count = add(row, split.shift[i], row, sum, mark, columns, 0);
  for (let k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) {
    const place = split.place[A.column[k]];
    const entry = rowScale * A.value[k] * split.columnScale[A.column[k]];
    if (!A.counts(k)) continue;
    if (place >= 0) {
      count = add(place, entry, row, sum, mark, columns, count);
      continue;
    }
    const multiple = -entry * split.inversePivot[~place];
    for (let at = upper.start[~place], stop = upper.end[~place]; at < stop; at++) {
      count = add(index[at], multiple * coupling[at], row, sum, mark, columns, count);
    }
  }
  if (count > split.keptCount / SCANNED_SHARE) {
    for (let j = 0, found = 0; found < count; found += i32(mark[j++] === row)) columns[found] = j;
  } else {
    sort(columns, count);
  }
  const values = S.value.from(to);
  for (let k = 0; k < count; k++) {
    values[k] = sum[columns[k]] === 0 && columns[k] !== row ? CANCELLED : sum[columns[k]];
    sum[columns[k]] = 0;
  }
  return count;
}

/**
 * A block kernel over the parts. Part p has the rows from cuts[2p] on, and its room from cuts[2p + 1]. It has
 * 4·keptCount words of `work`, and leaves the length of each row at rowStart[row + 1].
 */
export function formParts(first: i32, last: i32, split: Split, S: Pattern, cuts: Ints, work: Ints): void {
  const size = split.keptCount;
  for (let part = first; part < last; part++) {
    const sum = work.from(4 * size * part);
    const mark = sum.from(2 * size);
    fill(sum, 2 * size, 0);
    fill(mark, size, NONE);
    for (let row = cuts[2 * part], to = cuts[2 * part + 1]; row < cuts[2 * part + 2]; to += S.rowStart[++row]) {
      S.rowStart[row + 1] = formRow(split, row, S, to, changetype<Reals>(sum), mark);
      if ((row & 1023) === 0) heartbeat();
    }
  }
}

/** Closes the gaps between the parts, and returns the entries of S. */
export function packParts(S: Pattern, parts: i32, cuts: Ints): i32 {
  const rowStart = S.rowStart;
  for (let row = 0; row < S.size; row++) rowStart[row + 1] += rowStart[row];
  for (let part = 1; part < parts; part++) {
    const to = rowStart[cuts[2 * part]];
    const from = cuts[2 * part + 1];
    const length = rowStart[cuts[2 * part + 2]] - to;
    copy(S.column.from(to), S.column.from(from), length);
    copy(changetype<Ints>(S.value.from(to)), changetype<Ints>(S.value.from(from)), 2 * length);
  }
  return rowStart[S.size];
}
