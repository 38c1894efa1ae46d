// What a front costs the numeric phase. Times are rough nanoseconds; only their ratios matter.

/** Storing an entry of L and of U, and reading them in a few solves. */
const ENTRY_TIME: f64 = 5;
const FLOP_TIME: f64 = 0.03;
/** Writing an entry of an update matrix and adding it to the parent. */
const UPDATE_TIME: f64 = 0.5;
/** Index work for a row of the border. */
const ROW_TIME: f64 = 15;
const FRONT_TIME: f64 = 300;

// @inline
export function frontEntries(pivots: f64, border: f64): f64 {
  return pivots * (0.5 * (pivots + 1) + border);
}

/** Σ (2r² + r) over r = border … border + pivots − 1, the rows below each pivot. */
// @inline
export function frontFlops(pivots: f64, border: f64): f64 {
  const last = pivots - 1;
  return pivots * (border * (2 * (border + last) + 1) + 0.5 * last) + (pivots * last * (2 * last + 1)) / 3;
}

/** The price of stored zeros in a front with this many rows. */
// @inline
export function zerosTime(zeros: f64, rows: f64): f64 {
  return zeros * (ENTRY_TIME + 4 * rows * FLOP_TIME);
}

/** What is saved when a front with this border becomes part of another. */
// @inline
export function overheadTime(border: f64): f64 {
  return FRONT_TIME + border * (ROW_TIME + border * UPDATE_TIME);
}
