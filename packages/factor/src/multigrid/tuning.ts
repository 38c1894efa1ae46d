// The constants of the multigrid cycle, each with its reason.

export interface Aggregation {
  /** A neighbour is strong if it pulls with this fraction of the hardest pull. */
  readonly strength: number;
  /** The fraction of taken neighbours that a new aggregate may have, in each round. */
  readonly overlaps: readonly number[];
}

export const SMALL_AGGREGATES: Aggregation = { strength: 0.25, overlaps: [0, 0.3] };
/** With six unknowns for each small aggregate, the first coarse matrix would have twice the entries of the finest. */
export const LARGE_AGGREGATES: Aggregation = { strength: 0.08, overlaps: [0] };
/** An entry that is strong for a seed must be this fraction of strong for the neighbour, or it crosses a jump. */
export const MUTUAL = 0.1;
/** Entries of P and R below this fraction of the largest for their node are dropped. */
export const CUTOFF = 0.05;
/** The same for point blocks. It halves the coarse matrix at no cost in steps; 0.25 doubles them across a jump. */
export const BLOCK_CUTOFF = 0.1;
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
/** Across processes, a coarse level is gathered if it has this few rows for each, and a cycle on all takes some 10 ms. */
export const [THIN_ROWS, MOST_GATHERED] = [1000, 20_000];

/**
 * The full weight of the prolongator's smoothing suits a diffusion, but under strong convection it can make a coarse
 * matrix indefinite. If it does, each level takes the first of these weights with which its cycle is sound.
 */
export const WEIGHTS = [1.2, 0.6];
/** The most that a sound cycle enlarges an error: in its first step, and in the next. A singular matrix keeps some. */
export const [TRANSIENT, NEUTRAL] = [2, 1.1];
/** Across a jump of the coefficients, the scaling makes a small error look large. The next step must then contract. */
export const [LARGE_TRANSIENT, CONTRACTION] = [30, 0.6];
/** A cycle on point blocks that enlarges an error beyond this diverges, whatever the energy says. */
export const MOST_SWING = 1000;
/** An error below this is the rounding of single precision. */
export const NOISE = 1e-4;

/** Pivots below this fraction of the diagonal are the rounding of single precision, as a singular matrix has them. */
export const LEAST_PIVOT = 1e-6;
/** Up to this order, a dense factorization is done before the sparse one has been loaded. */
export const DENSE_SIZE = 300;

/** The rigid-body modes of a solid in space. */
export const MOST_NEAR_NULL = 6;
/**
 * The runs of conjugate gradient steps that turn noise into coordinates. The short ones drop the rounding of larger
 * steps. The long ones remove the translations of stiff bodies, on which the scalar cycle can be slow.
 */
export const COORDINATE_STEPS = [4, 4, 16, 16, 4];

/**
 * What the smoother of the monolithic cycle drops, in the first try and in the second. The first leaves a flow about
 * as many entries as its matrix has. The second is for a convection that the mesh is far from resolving.
 */
export const FILL_CUTOFFS = [0.02, 0.005];
/** On its coarsest level, which is as good as exact with this. */
export const COARSEST_CUTOFF = 1e-4;
/** Its factors may cost what they would for rows of this length, since a short stencil fills in no less than a long one. */
export const LEAST_ROW = 25;
/** The steps of its trial. They must outlast the rough part of the error, which any smoother removes. */
export const MONOLITHIC_STEPS = 8;
