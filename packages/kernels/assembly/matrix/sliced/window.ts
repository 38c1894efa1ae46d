// Two rows of a train, whose columns are two apart, times x in a window of neighbouring columns. With p0, p2, … the
// pairs of x from the first row's first column on, column k of the window meets x[k] and x[k + 2].
import { addTerm } from "./term";

// @inline
function firsts(p: v128, q: v128): v128 {
  return v128.shuffle<f64>(p, q, 0, 2);
}

// @inline
function seconds(p: v128, q: v128): v128 {
  return v128.shuffle<f64>(p, q, 1, 3);
}

/** `value` has the two values of each column in turn. */
// @inline
export function addTwoColumns(absolute: bool, sum: v128, value: usize, p0: v128, p2: v128): v128 {
  return addTerm(
    absolute,
    addTerm(absolute, sum, v128.load(value), firsts(p0, p2)),
    v128.load(value, 16),
    seconds(p0, p2),
  );
}

// @inline
export function addThreeColumns(absolute: bool, sum: v128, value: usize, p0: v128, p2: v128, p4: v128): v128 {
  return addTerm(absolute, addTwoColumns(absolute, sum, value, p0, p2), v128.load(value, 32), firsts(p2, p4));
}

// @inline
export function addFiveColumns(absolute: bool, sum: v128, value: usize, p0: v128, p2: v128, p4: v128, p6: v128): v128 {
  const four = addTerm(
    absolute,
    addThreeColumns(absolute, sum, value, p0, p2, p4),
    v128.load(value, 48),
    seconds(p2, p4),
  );
  return addTerm(absolute, four, v128.load(value, 64), firsts(p4, p6));
}
