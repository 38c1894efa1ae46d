import {
  columnAt,
  ENTRY,
  endOf,
  get,
  put,
  setEnd,
  setEntry,
  setStart,
  setValue,
  startOf,
  valueAt,
} from "@spal/kernels/assembly/matrix/float32/rows";

/** Sets the f32 array `coarse` to the norm of the smooth vector on each aggregate. `squares` starts as f64 zeros. */
export function aggregateNorms(
  rows: i32,
  aggregate: usize,
  smooth: usize,
  count: i32,
  squares: usize,
  coarse: usize,
): void {
  for (let i = 0; i < rows; i++) {
    const own = get<i32>(aggregate, i);
    const entry = get<f32>(smooth, i) as f64;
    if (own >= 0) put<f64>(squares, own, get<f64>(squares, own) + entry * entry);
  }
  for (let k = 0; k < count; k++) put<f32>(coarse, k, sqrt(get<f64>(squares, k)) as f32);
}

/** The rows of T, with room for one entry each at `storage`. A node without an aggregate has none. */
export function tentativeRows(
  first: i32,
  last: i32,
  aggregate: usize,
  smooth: usize,
  coarse: usize,
  storage: usize,
  T: usize,
): void {
  for (let i = first; i < last; i++) {
    const own = get<i32>(aggregate, i);
    const entry = storage + (i as usize) * ENTRY;
    setStart(T, i, entry);
    setEnd(T, i, own < 0 ? entry : entry + ENTRY);
    if (own >= 0) setEntry(entry, own, get<f32>(smooth, i) / get<f32>(coarse, own));
  }
}

/**
 * Turns the rows of AT into those of P = T − weight·diag(damping)·AT, where T has at most one entry in a row.
 * Entries below `cutoff` times the largest of their row are dropped, but never that of T. The largest makes up for
 * them, so that P still maps the coarse smooth vector to the same fine one.
 */
export function smoothProlongator(
  first: i32,
  last: i32,
  AT: usize,
  T: usize,
  damping: usize,
  weight: f32,
  coarseSmooth: usize,
  cutoff: f32,
): void {
  for (let i = first; i < last; i++) {
    const start = startOf(AT, i);
    const end = endOf(AT, i);
    const tentative = startOf(T, i);
    const own = tentative < endOf(T, i) ? columnAt(tentative) : -1;
    const factor = -weight * get<f32>(damping, i);
    let largest: f32 = 0;
    for (let entry = start; entry < end; entry += ENTRY) {
      const value = factor * valueAt(entry) + (columnAt(entry) === own ? valueAt(tentative) : 0);
      setValue(entry, value);
      largest = max(largest, abs(value * get<f32>(coarseSmooth, columnAt(entry))));
    }
    let next = start;
    let heir = start;
    let dropped: f32 = 0;
    for (let entry = start; entry < end; entry += ENTRY) {
      const share = valueAt(entry) * get<f32>(coarseSmooth, columnAt(entry));
      if (abs(share) <= cutoff * largest && columnAt(entry) !== own) {
        dropped += share;
        continue;
      }
      if (abs(share) === largest) heir = next;
      setEntry(next, columnAt(entry), valueAt(entry));
      next += ENTRY;
    }
    if (next > start) setValue(heir, valueAt(heir) + dropped / get<f32>(coarseSmooth, columnAt(heir)));
    setEnd(AT, i, next);
  }
}
