/** One way to factor M. Sizes refer to the equilibrated matrix, whose largest entries are near 1. */
export interface Plan {
  readonly precision: "single" | "double";
  /** Added to the diagonal of the multipliers. The outer iteration removes it, like every other change to K. */
  readonly omega: number;
  /** The primal unknowns whose diagonal gets ω too, which makes M nonsingular when G is singular. */
  readonly regularize: "zero diagonals" | "all";
  /** Permutes large entries onto the diagonal, for a matrix that lacks the structure of a saddle point. */
  readonly match?: boolean;
}

/** From cheap to robust. Each is tried when the one before it fails to contract. */
export const PLANS: readonly Plan[] = [
  // Half the time and memory. ω is as small as the rounding of the factor allows.
  { precision: "single", omega: 1e-6, regularize: "zero diagonals" },
  { precision: "double", omega: 1e-9, regularize: "zero diagonals" },
  // For an ill-conditioned Schur complement, whose small eigenvalues a larger ω hides.
  { precision: "double", omega: 1e-13, regularize: "zero diagonals" },
  // For an unstable factor: a singular G makes pivots of size ω, and growth of 1/ω.
  { precision: "double", omega: 1e-6, regularize: "all" },
  { precision: "double", omega: 1e-14, regularize: "zero diagonals", match: true },
];
