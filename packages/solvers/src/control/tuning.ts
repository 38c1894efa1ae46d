// The levels at which the default solve believes an answer, or a verdict. ε is the spacing of doubles at 1.
const EPSILON = Number.EPSILON;

export const ACCURACY = {
  /** A correction this small beside z can change nothing. */
  rounding: 2 * EPSILON,
  /**
   * Where steps are costly, the correction to go down to, as a fraction of the tolerance or of its default. An error
   * that ω = 1e-6 hides from a correction of 1e-9 has a residual of 1e-15, so a dense LU would leave it too.
   */
  aim: 0.1,
  /** An estimate within this multiple of the tolerance is not worth another factor, nor a warning. */
  enough: 10,
  /** No solution with a larger estimate is called converged, unless the tolerance is looser still. */
  worst: 1e-4,
  /** Corrections that shrink by less than this at each step have stalled: another Ψ will be faster. */
  contraction: 0.1,
  /** The estimate is this many times what the corrections suggest. */
  safety: 2,
} as const;

export const NULL_VECTOR = {
  /** A random error that the iteration has reduced this far had no part that it cannot see. */
  vanished: 1e-8,
  /** A probe whose steps shrink by less than this has shed all that it will. */
  contraction: 0.25,
  /** Entries below one of these fractions of the largest may be noise in place of zeros. */
  noise: [1e-6, 1e-10, 1e-14, 1e-20, 0],
  /** A row that cancels this far is zero within the rounding of an assembled matrix. */
  rounding: 16 * EPSILON,
  /** A row that cancels this far is zero within the digits that files usually keep. */
  cancelled: 1e-12,
  /**
   * A row whose terms are this far below the others' is noise, or held by a penalty of 1e25 or more, which counts as
   * infinite. A smaller penalty cannot be told from the weights of a late interior-point step, which must be solved.
   */
  negligible: 3e-13,
  /** Scales that differ by no more than this within a block are those of a matrix in sensible units. */
  tame: 2 ** 14,
} as const;

/** Levels of sensitivity: the relative change in z that rounding the data otherwise would make. */
export const CONDITION = {
  /** From here on, the caller is told how few digits the data determine. */
  sensitive: 1e-4,
  /** A matrix that is singular within rounding has a sensitivity near 1, and by chance no less than this. */
  determined: 1e-3,
  /** From here on, not one digit is determined. */
  hopeless: 0.1,
  /** Unless the undetermined part is this much smaller in the caller's units, in which the answer is then of use. */
  unseen: 1e-3,
  /** A solution that is this many times larger than one of the nearby singular system is made of rounding errors. */
  blownUp: 1e6,
} as const;
