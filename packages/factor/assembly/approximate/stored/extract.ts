// A scaled block of a stored matrix, in single precision. Row i of the block is that of the unknown source[i], or empty
// at −1, and the unknown j becomes column place[j].
import { ENTRY, endOf, get, put, setEnd, setEntry } from "../single/rows";
import { firstEntry, Part, rowFor } from "./part";

/** Adds the room that a part needs to the length of each row. */
export function measureRows(first: i32, last: i32, address: usize, source: usize, lengths: usize): void {
  const part = changetype<Part>(address);
  const diagonal = (part.top === part.left) as i32;
  for (let i = first; i < last; i++) {
    const row = rowFor(part, get<i32>(source, i));
    if (row < 0) continue;
    put<i32>(lengths, i, get<i32>(lengths, i) + firstEntry(part, row + 1) - firstEntry(part, row) + diagonal);
  }
}

/** Appends the nonzeros of a part, scaled on both sides. The diagonal is `diagonal`, scaled and raised by `raise`. */
export function extractRows(
  first: i32,
  last: i32,
  address: usize,
  source: usize,
  place: usize,
  scale: usize,
  diagonal: usize,
  raise: f64,
  sign: f64,
  table: usize,
): void {
  const part = changetype<Part>(address);
  const column = part.column;
  const value = part.value;
  for (let i = first; i < last; i++) {
    const unknown = get<i32>(source, i);
    const row = rowFor(part, unknown);
    if (row < 0) continue;
    const left = part.left + unknown - part.top - row * part.nodeStride;
    const factor = sign * get<f64>(scale, unknown);
    let entry = endOf(table, i);
    for (let k = firstEntry(part, row), end = firstEntry(part, row + 1); k < end; k++) {
      const j = left + get<i32>(column, k);
      if (j === unknown || get<f64>(value, k) === 0) continue;
      setEntry(entry, get<i32>(place, j), (factor * get<f64>(value, k) * get<f64>(scale, j)) as f32);
      entry += ENTRY;
    }
    const own = part.top === part.left ? factor * get<f64>(diagonal, unknown) * get<f64>(scale, unknown) + raise : 0;
    if (own !== 0) {
      setEntry(entry, get<i32>(place, unknown), own as f32);
      entry += ENTRY;
    }
    setEnd(table, i, entry);
  }
}
