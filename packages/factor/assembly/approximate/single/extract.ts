// A scaled block of a matrix of doubles, in single precision. Row i of the block is row source[i], or empty at −1.
// Of its columns, those from `from` to `to` − 1 are taken, and column j becomes place[j].
import { seek } from "./examine";
import { ENTRY, get, put, setEnd, setEntry, startOf } from "./rows";

/** The room that each row needs, with `extra` entries more. */
export function measureRows(
  first: i32,
  last: i32,
  rowStart: usize,
  column: usize,
  source: usize,
  from: i32,
  to: i32,
  extra: i32,
  lengths: usize,
): void {
  for (let i = first; i < last; i++) {
    const row = get<i32>(source, i);
    put<i32>(lengths, i, row < 0 ? 0 : seek(rowStart, column, row, to) - seek(rowStart, column, row, from) + extra);
  }
}

/** Zeros are dropped. Unless its address is 0, `shift` is added to the diagonal before the scaling. */
export function extractRows(
  first: i32,
  last: i32,
  rowStart: usize,
  column: usize,
  value: usize,
  source: usize,
  from: i32,
  to: i32,
  place: usize,
  rowScale: usize,
  columnScale: usize,
  shift: usize,
  table: usize,
): void {
  for (let i = first; i < last; i++) {
    const row = get<i32>(source, i);
    if (row < 0) continue;
    const scale = get<f64>(rowScale, row);
    let diagonal: f64 = shift === 0 ? 0 : get<f64>(shift, row);
    let entry = startOf(table, i);
    for (let k = seek(rowStart, column, row, from), end = seek(rowStart, column, row, to); k < end; k++) {
      const j = get<i32>(column, k);
      const a = get<f64>(value, k);
      if (j === row) {
        diagonal += a;
      } else if (a !== 0) {
        setEntry(entry, get<i32>(place, j), (scale * a * get<f64>(columnScale, j)) as f32);
        entry += ENTRY;
      }
    }
    if (diagonal !== 0) {
      setEntry(entry, get<i32>(place, row), (scale * diagonal * get<f64>(columnScale, row)) as f32);
      entry += ENTRY;
    }
    setEnd(table, i, entry);
  }
}
