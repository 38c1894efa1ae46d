// A scaled block of a stored matrix, in single precision. Row i of the block is that of the unknown source[i], or empty
// at −1, and the unknown j becomes column place[j].
import { ENTRY, endOf, get, put, setEnd, setEntry } from "../float32/rows";
import { firstEntry, rowFor, StoredBlock } from "./block";

/** Adds the room that a block needs to the length of each row. */
export function measureRows(first: i32, last: i32, address: usize, source: usize, lengths: usize): void {
  const block = changetype<StoredBlock>(address);
  const diagonal = (block.top === block.left) as i32;
  for (let i = first; i < last; i++) {
    const row = rowFor(block, get<i32>(source, i));
    if (row < 0) continue;
    put<i32>(lengths, i, get<i32>(lengths, i) + firstEntry(block, row + 1) - firstEntry(block, row) + diagonal);
  }
}

/** Appends the nonzeros of a block, scaled on both sides. The diagonal is `diagonal`, scaled and raised by `raise`. */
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
  const block = changetype<StoredBlock>(address);
  const column = block.column;
  const value = block.value;
  for (let i = first; i < last; i++) {
    const unknown = get<i32>(source, i);
    const row = rowFor(block, unknown);
    if (row < 0) continue;
    const left = block.left + unknown - block.top - row * block.nodeStride;
    const factor = sign * get<f64>(scale, unknown);
    let entry = endOf(table, i);
    for (let k = firstEntry(block, row), end = firstEntry(block, row + 1); k < end; k++) {
      const j = left + get<i32>(column, k);
      if (j === unknown || get<f64>(value, k) === 0) continue;
      setEntry(entry, get<i32>(place, j), (factor * get<f64>(value, k) * get<f64>(scale, j)) as f32);
      entry += ENTRY;
    }
    const own = block.top === block.left ? factor * get<f64>(diagonal, unknown) * get<f64>(scale, unknown) + raise : 0;
    if (own !== 0) {
      setEntry(entry, get<i32>(place, unknown), own as f32);
      entry += ENTRY;
    }
    setEnd(table, i, entry);
  }
}
