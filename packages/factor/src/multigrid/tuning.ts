// The constants of the multigrid cycle, each with its reason.

/** A neighbour is strong if it pulls with this fraction of the hardest pull. */
export const STRENGTH = 0.25;
/** The fractions of taken neighbours that a new aggregate may have, in the first round and in the second. */
export const OVERLAPS = [0, 0.3];
/** Entries of P and R below this fraction of the largest for their node are dropped. */
export const CUTOFF = 0.05;
/** A level that keeps more than this fraction of the nodes does not repay its cost. */
export const LEAST_COARSENING = 0.7;
/**
 * The w that damps a diffusion best is 4/3 over the spectral radius of DA. That radius is at most 1, and nearer to
 * ⅔ for elements of higher order. FULL allows for an estimate that falls short.
 */
export const FULL = 1.25;
export const POWER_STEPS = 5;
export const LEAST_RADIUS = 0.5;

/** The default for the most rows of a level that is solved exactly. */
export const COARSEST_SIZE = 1500;

/**
 * The full weight of the prolongator's smoothing suits a diffusion, but under strong convection it can make a coarse
 * matrix indefinite. If it does, each level takes the first of these weights with which its cycle is sound.
 */
export const WEIGHTS = [1.2, 0.6];
/** The most that a sound cycle enlarges an error: in its first step, and in the next. A singular matrix keeps some. */
export const [TRANSIENT, NEUTRAL] = [2, 1.1];
/** An error below this is the rounding of single precision. */
export const NOISE = 1e-4;

/** Pivots below this fraction of the diagonal are the rounding of single precision, as a singular matrix has them. */
export const LEAST_PIVOT = 1e-6;
/** Up to this order, a dense factorization is done before the sparse one has been loaded. */
export const DENSE_SIZE = 300;
