import { columnAt, ENTRY, endOf, get, put, setEnd, setEntry, startOf, valueAt } from "./rows";

/** Adds the entries of these rows to the lengths of their columns. */
export function countColumns(first: i32, last: i32, A: usize, entryBytes: usize, lengths: usize): void {
  for (let i = first; i < last; i++) {
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += entryBytes) {
      put<i32>(lengths, columnAt(entry), get<i32>(lengths, columnAt(entry)) + 1);
    }
  }
}

/** Appends the entries of these rows to the rows of the transpose. */
export function scatterColumns(first: i32, last: i32, A: usize, transpose: usize): void {
  for (let i = first; i < last; i++) {
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += ENTRY) {
      const next = endOf(transpose, columnAt(entry));
      setEntry(next, i, valueAt(entry));
      setEnd(transpose, columnAt(entry), next + ENTRY);
    }
  }
}
