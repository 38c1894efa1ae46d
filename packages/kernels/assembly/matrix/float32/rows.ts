// A matrix in single precision is a table with two addresses for each row: where its entries start and end.
// An entry is an i32 column and an f32 value. Columns come in any order, and those that repeat add up.

export const ENTRY: usize = 8;

// @inline
export function startOf(table: usize, row: i32): usize {
  return load<usize>(table + ((row as usize) << 3));
}

// @inline
export function endOf(table: usize, row: i32): usize {
  return load<usize>(table + ((row as usize) << 3), 4);
}

// @inline
export function setStart(table: usize, row: i32, start: usize): void {
  store<usize>(table + ((row as usize) << 3), start);
}

// @inline
export function setEnd(table: usize, row: i32, end: usize): void {
  store<usize>(table + ((row as usize) << 3), end, 4);
}

// @inline
export function columnAt(entry: usize): i32 {
  return load<i32>(entry);
}

// @inline
export function valueAt(entry: usize): f32 {
  return load<f32>(entry, 4);
}

// @inline
export function setValue(entry: usize, value: f32): void {
  store<f32>(entry, value, 4);
}

// @inline
export function setEntry(entry: usize, column: i32, value: f32): void {
  store<i32>(entry, column);
  setValue(entry, value);
}

/** array[index]. */
// @inline
export function get<T>(array: usize, index: i32): T {
  return load<T>(array + (index as usize) * sizeof<T>());
}

/** array[index] = value. */
// @inline
export function put<T>(array: usize, index: i32, value: T): void {
  store<T>(array + (index as usize) * sizeof<T>(), value);
}

/** Lays out empty rows from `storage` on, with room for lengths[i] entries in row i, first to last or last to first. */
export function placeRows(
  rows: i32,
  lengths: usize,
  storage: usize,
  table: usize,
  entryBytes: usize,
  descending: bool,
): void {
  for (let k = 0; k < rows; k++) {
    const i = descending ? rows - 1 - k : k;
    setStart(table, i, storage);
    setEnd(table, i, storage);
    storage += entryBytes * get<usize>(lengths, i);
  }
}

/** The sum of an i32 array. */
export function sumLengths(rows: i32, lengths: usize): f64 {
  let sum: i64 = 0;
  for (let i = 0; i < rows; i++) sum += get<i32>(lengths, i) as i64;
  return sum as f64;
}
