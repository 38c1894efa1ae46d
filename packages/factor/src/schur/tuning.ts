// The constants of the Schur approximations, each with its reason.

/** Added to the unit diagonal of L. Where B is rank-deficient, it keeps the rounding of single precision harmless. */
export const LAPLACIAN_SHIFT = 1e-6;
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
