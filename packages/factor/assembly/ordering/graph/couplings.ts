// What the values say about the pivot of a multiplier p. That pivot is its diagonal entry plus about Σ a_pq² / a_qq
// over the primal unknowns q that precede it.
import { NONE } from "../../symbolic/memory";
import { Pattern } from "./pattern";

/** A coupling is strong if it exceeds this fraction of the multiplier's largest. */
export const STRONG: f64 = 0.2;
/** The growth that threshold pivoting allows by default. A diagonal that causes no more is a pivot on its own. */
const MOST_GROWTH: f64 = 100;

/** Where the largest coupling of p to a primal unknown is stored, or NONE if all are zero. */
export function strongestCoupling(A: Pattern, p: i32): i32 {
  const value = A.value;
  let strongest = NONE;
  let largest: f64 = 0;
  for (let k = A.rowStart[p], end = k + A.primalLength(p); k < end; k++) {
    const size = abs(value[k]);
    strongest = select(k, strongest, size > largest);
    largest = select(size, largest, size > largest);
  }
  return strongest;
}

/** Whether p may precede all its primal unknowns with a pivot of this size. */
export function isSafePivot(A: Pattern, p: i32, pivot: f64): bool {
  if (!A.byValue || !(pivot > 0)) return false;
  const k = strongestCoupling(A, p);
  return k === NONE || (MOST_GROWTH * pivot) / abs(A.value[k]) >= abs(A.value[k]) / A.diagonal(A.column[k]);
}

/**
 * The diagonal entry of p less its couplings to other multipliers: a bound on its pivot, whichever of those precede
 * it. The diagonal alone is none, as the stabilisation of Q1-P0 elements is singular on each patch of four.
 */
export function diagonalExcess(A: Pattern, p: i32): f64 {
  let excess: f64 = 0;
  for (let k = A.rowStart[p] + A.primalLength(p), end = A.rowStart[p + 1]; k < end; k++) {
    excess += A.column[k] === p ? abs(A.value[k]) : -abs(A.value[k]);
  }
  return excess;
}
