import { columnAt, ENTRY, endOf, get, setEnd, setEntry, setValue, startOf, valueAt } from "../single/rows";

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
