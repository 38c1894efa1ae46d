// The components of a vector field whose matrix couples them. `component` is a u8 array.
import { columnAt, ENTRY, endOf, get, put, setEnd, startOf } from "@spal/kernels/assembly/matrix/float32/rows";

/** Row i belongs to component (i / run) mod count. */
export function labelComponents(first: i32, last: i32, run: i32, count: i32, component: usize): void {
  for (let i = first; i < last; i++) put<u8>(component, i, ((i / run) % count) as u8);
}

/** lengths[i] = the entries of row i within its own component. */
export function measureWithin(first: i32, last: i32, A: usize, component: usize, lengths: usize): void {
  for (let i = first; i < last; i++) {
    let length = 0;
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += ENTRY) {
      length += (get<u8>(component, columnAt(entry)) === get<u8>(component, i)) as i32;
    }
    put<i32>(lengths, i, length);
  }
}

/** Copies those entries to the empty rows of `within`. */
export function copyWithin(first: i32, last: i32, A: usize, component: usize, within: usize): void {
  for (let i = first; i < last; i++) {
    let next = startOf(within, i);
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += ENTRY) {
      if (get<u8>(component, columnAt(entry)) !== get<u8>(component, i)) continue;
      store<u64>(next, load<u64>(entry));
      next += ENTRY;
    }
    setEnd(within, i, next);
  }
}

/** Gives each aggregate the component of its nodes. */
export function inheritComponents(rows: i32, aggregate: usize, component: usize, coarse: usize): void {
  for (let i = 0; i < rows; i++) {
    if (get<i32>(aggregate, i) >= 0) put<u8>(coarse, get<i32>(aggregate, i), get<u8>(component, i));
  }
}
