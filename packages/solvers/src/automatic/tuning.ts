// The constants of the default solve that were fitted by experiment. None can make an answer wrong.

export const COST = {
  /** Below this many operations, a factor in single precision saves less than its extra step costs. */
  leastSingleFlops: 5e7,
  /** Operations of the factorization that take as long as an outer step spends on one entry of L. */
  flopsPerEntry: 50,
  /** The steps that a fresh factor is expected to need. */
  freshSteps: 3,
  /** A factorization that costs fewer outer steps than this is not worth saving. */
  cheapFactor: 4,
} as const;

/** The steps within which FGMRES must promise to finish. */
export const BUDGET = {
  /** On a factor, beyond the cost of a new one, when a better one is at hand or the system looks inconsistent. */
  roughFactor: 10,
  /** On a factor in double precision, after which the next may be no better. */
  goodFactor: 80,
  /** On a preconditioner, with a factor to turn to. */
  beforeFactor: 200,
  /** On a preconditioner, where no factor fits. */
  withoutFactor: 3000,
} as const;

export const RESTART = {
  /** A factor that needs a longer cycle is better replaced. */
  factor: 40,
  /** A preconditioner gets as long a cycle as this share of the free memory allows, within the bounds. */
  memoryShare: 0.6,
  least: 10,
  most: 120,
  /** The steps that a flow problem takes, for which memory is made ready. */
  expected: 18,
} as const;

export const PROGRESS = {
  /** A plain step that leaves more than this fraction of the residual hands over to FGMRES. */
  fast: 0.03,
  /** A step or cycle that changes the residual by less than this fraction has got stuck. */
  stuck: 0.5,
} as const;
