// The components of a vector field whose matrix couples them. `component` is a u8 array, and `smooth` an f32 array.
import { columnAt, ENTRY, endOf, get, put, setEnd, startOf, valueAt } from "../single/rows";

/** Row i belongs to component (i / run) mod count. */
export function labelComponents(first: i32, last: i32, run: i32, count: i32, component: usize): void {
  for (let i = first; i < last; i++) put<u8>(component, i, ((i / run) % count) as u8);
}

/**
 * Over every `stride`th row, with the entries weighted by the smooth vector and relative to the sum of their sizes:
 * the mean size of the entries that lead to other components, or with `net` that of their sum.
 */
export function measureCrossing(rows: i32, stride: i32, A: usize, smooth: usize, run: i32, count: i32, net: bool): f32 {
  let total: f32 = 0;
  let samples: f32 = 0;
  for (let i = 0; i < rows; i += stride) {
    const own = (i / run) % count;
    let all: f32 = 0;
    let crossing: f32 = 0;
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += ENTRY) {
      const term = valueAt(entry) * get<f32>(smooth, columnAt(entry));
      all += abs(term);
      if ((columnAt(entry) / run) % count !== own) crossing += net ? term : abs(term);
    }
    if (all > 0) total += abs(crossing) / all;
    samples += 1;
  }
  return total / samples;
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
