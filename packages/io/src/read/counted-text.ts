import { plural, refuse } from "../errors";
import type { Rows } from "../text/rows";
import { enlarged, Triplets } from "./triplets";

/** Entries whose number a header has announced: on each line indices, and then perhaps a value. */
export interface EntryList {
  rows: number;
  columns: number;
  count: number;
  indices: 1 | 2;
  valued: boolean;
  /** The first index, if it is not 1. */
  base?: 0 | 1;
}

/** With `keep`, every entry is checked, but only those whose 0-based position passes it are held. */
export async function readEntries(
  batch: Rows,
  list: EntryList,
  keep?: (i: number, j: number) => boolean,
): Promise<Triplets> {
  const entries = new Triplets(keep ? 0 : batch.capacityFor(list.count));
  let read = 0;
  const announced = plural(list.count, "entry", "entries");
  const width = list.indices + (list.valued ? 1 : 0);
  while (await batch.next()) {
    const { firstLine, count } = batch;
    const room = list.count - read;
    if (count > room) refuseSurplus(announced, firstLine + room);
    if (batch.width !== width) {
      const found = batch.width;
      if (found < width && count === 1 && !(await batch.next())) refuseTruncated(announced, read, firstLine);
      refuse(`An entry has ${plural(width, "number")}, but this line has ${found}.`, { line: firstLine });
    }
    entries.reserve(count, list.count);
    addEntries(entries, batch, list);
    if (keep) entries.filterLast(count, keep);
    read += count;
  }
  if (read < list.count) refuseTruncated(announced, read, batch.line);
  return entries;
}

export function addEntries(entries: Triplets, { values, count, width, firstLine }: Rows, list: EntryList): void {
  const { rows, columns, indices, valued, base = 1 } = list;
  const { row, column, value, count: first } = entries;
  entries.count += count;
  for (let k = 0, at = 0; k < count; k++, at += width) {
    const i = values[at];
    const j = indices === 2 ? values[at + 1] : base;
    if (!((i | 0) === i && (j | 0) === j && i >= base && i - base < rows && j >= base && j - base < columns)) {
      const reason = `(${i}, ${j}) is not a position in a ${rows}×${columns} matrix whose indices start at ${base}.`;
      refuse(reason, { line: firstLine + k });
    }
    row[first + k] = i - base;
    column[first + k] = j - base;
    value[first + k] = valued ? values[at + indices] : 1;
  }
}

/** `count` values in the order of the text, or else exactly `most`. */
export async function readValues(batch: Rows, count: number, most: number = count): Promise<Float64Array> {
  let value = new Float64Array(batch.capacityFor(count));
  let filled = 0;
  let surplusLine = 0;
  while (await batch.next()) {
    const added = batch.count * batch.width;
    if (filled <= count) surplusLine = batch.firstLine + Math.floor((count - filled) / batch.width);
    if (added > most - filled) refuseSurplus(plural(count, "value"), surplusLine);
    if (filled + added > value.length) value = enlarged(value, Math.min(2 * (filled + added), most));
    value.set(batch.values.subarray(0, added), filled);
    filled += added;
  }
  if (filled < count) refuseTruncated(plural(count, "value"), filled, batch.line);
  if (filled > count && filled < most) refuseSurplus(plural(count, "value"), surplusLine);
  return value.subarray(0, filled);
}

export function refuseSurplus(announced: string, line: number): never {
  return refuse(`The header announces ${announced}, but there are more.`, { line });
}

export function refuseTruncated(announced: string, found: number, line: number): never {
  return refuse(`The file is truncated: the header announces ${announced}, but the data ends after ${found}.`, {
    line,
  });
}
