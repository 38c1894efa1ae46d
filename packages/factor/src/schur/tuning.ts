// The constants of the Schur approximations, each with its reason.

/** Added to the diagonal of C. Where B is rank-deficient, it keeps the rounding of single precision harmless. */
export const C_SHIFT = 1e-6;
/** The most multiplications that forming BᵀB may take for each entry of B. */
export const MOST_WORK = 200;

/** Steps of incomplete LU that make a random pressure smooth. */
export const PRESSURE_STEPS = 8;
/** Steps of damped Jacobi on a velocity. Unlike incomplete LU, it does not move the velocity along the numbering. */
export const VELOCITY_STEPS = 3;
export const DAMPING = 0.7;
/** The samples that a node needs. Each pressure gives one for each copy. */
export const WEIGHT_SAMPLES = 4;
/** The range of a weight. Where G is nearly diagonal nothing is left of v, and all weights end up equal. */
export const [LEAST_WEIGHT, MOST_WEIGHT] = [0.25, 4];

/** The steps of a trial. The rate of the first flatters every candidate. */
export const TRIAL_STEPS = 3;
/** A rate that ends a trial after two steps, and one with which no other candidate is built: it gains 8 digits in 27 steps. */
export const [CLEARLY_GOOD, GOOD_ENOUGH] = [0.25, 0.5];
/** A rate with which even the favourite is in doubt, and the steps of the trial that settles it. */
export const [DOUBTFUL, LONG_TRIAL_STEPS] = [0.65, 8];
/** A rate in that trial which means a hundred steps or more, as it is still rising. They repay the set-up of the monolithic cycle. */
export const TOO_SLOW = 0.75;
/** G is like a mass matrix where its inverse enlarges a uniform force by at most this. A diffusion gains 1/h or more. */
export const MASS_LIKE = 4;
/** A smaller share of B than this, of either kind, is taken to be of the other. Rows beside a wall pass for mass-like. */
export const NEGLIGIBLE_SHARE = 0.1;
