// The constants of the default solve that were fitted by experiment. Those of its verdicts are in control/tuning.ts.

export const COST = {
  /** Below this many operations, a factor in single precision saves less than its extra step costs. */
  leastSingleFlops: 5e7,
  /** Operations of the factorization that take as long as an outer step spends on one entry of L. */
  flopsPerEntry: 50,
  /** The steps that a fresh factor is expected to need. */
  freshSteps: 3,
  /** Within these, a step takes some 0.1 ms and even the pivoted factor under a second, so no effort is spared. */
  cheapEntries: 50_000,
  cheapFlops: 5e7,
  /** Within this, the pivoted factor takes a few milliseconds. */
  tinyFlops: 5e5,
} as const;

/** The steps within which FGMRES must promise to finish. */
export const BUDGET = {
  /** On a factor in single precision, beyond the cost of a new one. */
  roughFactor: 10,
  /** On a factor in double precision, after which the next may be no better. */
  goodFactor: 80,
  /** On a preconditioner. With a factor to turn to, race.ts ends it sooner. */
  withoutFactor: 3000,
} as const;

export const RESTART = {
  /** A factor that needs a longer cycle is better replaced. */
  factor: 40,
  /** A preconditioner gets as long a cycle as this share of the free memory allows, within the bounds. */
  memoryShare: 0.6,
  least: 10,
  most: 120,
  /** A second basis, for the rows that the first has left unsolved. */
  rows: 40,
  /** The steps that a flow problem takes, for which memory is made ready. */
  expected: 18,
} as const;

export const PROGRESS = {
  /** A cycle that leaves more than this fraction of the residual has got stuck. */
  stuck: 0.5,
} as const;

/** When a z that has settled on a costly factor is examined all the same, at the price of a few solves. */
export const DOUBT = {
  /** A guess whose residual is this many times that of zero would leave rounding errors above the usual tolerance. */
  guess: 1e8,
  /** A backward error this many times the tolerance. */
  rowError: 100,
  /** FGMRES has found errors this many times larger than the factor showed, so there may be some that neither sees. */
  gain: 100,
  /** Corrections that grow by this factor have spoilt z. */
  divergence: 2,
  /** So have steps along the null space that are this large beside it. */
  drift: 1e-3,
  /** Random trials of the effect of rounding on a tiny system. On a larger one, a single trial averages by itself. */
  samples: 3,
  /** A sensitivity from one trial that is worth checking by more. */
  sensitivity: 1e-6,
  /**
   * A matrix such as Hilbert's has eigenvalues on both sides of the level of rounding. Cut off there, it shows a small
   * contradiction and a sensitive rest. That is ill-conditioning, and no proof that there is no solution.
   */
  marginalGap: 1e-11,
  marginalRest: 2e-4,
} as const;

/** Without a factor: a row's residual over its size, in multiples of the tolerance. */
export const ROWS = {
  /** Rows of small elements reach this in a healthy run. Beyond it, ‖r‖ has not seen them. */
  unsolved: 100,
  aim: 0.1,
  /** What must be reached for the run to count as converged. */
  accepted: 1000,
} as const;
