import { columnAt, ENTRY, endOf, put, startOf, valueAt } from "./rows";

/** Writes A as compressed rows of doubles. Returns whether all its entries are finite. */
export function widenRows(rows: i32, A: usize, rowStart: usize, column: usize, value: usize): bool {
  let k = 0;
  for (let i = 0; i < rows; i++) {
    put<i32>(rowStart, i, k);
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += ENTRY, k++) {
      if (!(abs(valueAt(entry)) <= f32.MAX_VALUE)) return false;
      put<i32>(column, k, columnAt(entry));
      put<f64>(value, k, valueAt(entry) as f64);
    }
  }
  put<i32>(rowStart, rows, k);
  return true;
}
