// Passes that a solve makes once or twice. In a new process JavaScript would take ten times as long over them.
import { Reals } from "../arrays";

/** The largest |xᵢ|, or NaN if there is one. */
export function largestEntry(first: i32, last: i32, x: Reals): f64 {
  let largest: f64 = 0;
  for (let i = first; i < last; i++) if (!(abs(x[i]) <= largest)) largest = max(largest, abs(x[i]));
  return largest;
}

/** The largest |xᵢ| / yᵢ over the xᵢ that are not zero, or NaN if there is one. */
export function largestRatio(count: i32, x: Reals, y: Reals): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < count; i++) {
    const size = abs(x[i]);
    if (!(size <= largest * y[i]) && size !== 0) largest = max(largest, size / y[i]);
  }
  return largest;
}

export function takeMagnitudes(count: i32, out: Reals, x: Reals): void {
  for (let i = 0; i < count; i++) out[i] = abs(x[i]);
}
