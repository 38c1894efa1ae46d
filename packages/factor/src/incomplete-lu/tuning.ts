// The constants of the incomplete factorization, each with its reason.

/** What the factors must pass: `sweeps` steps e ← e − (LU)⁻¹Ae may enlarge the largest error by at most `growth`. */
export interface Trial {
  readonly sweeps: number;
  readonly growth: number;
}

/** A smoother must not amplify any error. */
export const AS_SMOOTHER: Trial = { sweeps: 3, growth: 2 };
/** A Krylov method copes with some amplification. */
export const AS_PRECONDITIONER: Trial = { sweeps: 1, growth: 100 };

/** Fractions of the sum of a row's other sizes that are added to its diagonal. The last makes any matrix dominant. */
export const BOOSTS = [0, 0.02, 0.05, 0.12, 0.3, 1];

/**
 * A smoother needs only the strong entries, those of at least this fraction of the largest off the diagonal of their
 * row. Of elements of higher order, and of coarse levels, that is a small part.
 */
export const STRONG = 0.2;

/** With as many again for the multipliers, the neighbours of a block fit in the bits of an i32. */
export const MOST_BLOCKS = 16;
export const LEAST_BLOCK_ENTRIES = 100_000;

/**
 * With fill: the share of the sizes that a row drops which is added to its pivot. Without it, errors can grow from one
 * multiplier to the next. Three times as much takes nearly twice the steps.
 */
export const COMPENSATION = 0.1;
/** The most entries and multiplications that factors with fill may take, for each entry of the matrix. */
export const [MOST_FILL, MOST_FILL_WORK] = [4, 200];
