/** Why a run ended. */
export type Reason =
  "converged" | "iteration limit" | "time limit" | "stagnated" | "diverged" | "breakdown" | "inconsistent" | "stopped";

/** What every method reports beside its solution. */
export interface Report {
  /**
   * Whether `residual` meets the tolerance. The default solve also asks that the solution has settled, and without a
   * `tolerance` of yours it is content with one that is right to rounding.
   */
  readonly converged: boolean;
  readonly reason: Reason;
  /** What happened and, after a failure, what to try. */
  readonly message: string;
  /** ‖b − Kz‖ / ‖b‖, recomputed for the solution returned, which after a failure is the best iterate. */
  readonly residual: number;
  /**
   * The least relative change in each entry of K and b that makes the solution exact. It does not depend on units.
   * Left out for an operator.
   */
  readonly backwardError?: number;
  /**
   * An estimate of the largest error in the solution, relative to its largest entry. For a singular system it is that
   * of the distance to a solution. It takes the default solve and a factor.
   */
  readonly errorEstimate?: number;
  /** Sentences on what else to know before trusting the solution. */
  readonly warnings: readonly string[];
  /** Of an inconsistent system, the rows that contradict each other, counted from 0, where they were found. */
  readonly contradictingRows?: readonly number[];
  readonly method: string;
  /** Outer steps of the SPAL family, restart cycles of a Krylov method. */
  readonly outerIterations: number;
  /** All steps, inner ones included. */
  readonly totalIterations: number;
  /** The relative residual at the start and after each step. */
  readonly history: Float64Array;
  /** `setup` and `solve` add up to all the time from the matrix in memory to the solution. */
  readonly seconds: { readonly setup: number; readonly solve: number };
}

const WHAT_HAPPENED: Record<Reason, string> = {
  converged: "Converged",
  "iteration limit": "Reached the iteration limit",
  "time limit": "Reached the time limit",
  stagnated: "Stagnated",
  diverged: "Diverged",
  breakdown: "Broke down",
  inconsistent: "The system has no solution: gave up",
  stopped: "Stopped by the caller",
};

const USUAL_ADVICE: Partial<Record<Reason, string>> = {
  "iteration limit": "Raise the limit, or continue from this solution as the initial guess.",
  "time limit": "Raise the limit, or continue from this solution as the initial guess.",
  inconsistent:
    "The matrix is singular to working precision and the right-hand side is not in its range; look for constraints that contradict each other.",
};

const MOST_ROWS_NAMED = 8;

function nameContradiction(rows: readonly number[]): string {
  const named = rows.slice(0, MOST_ROWS_NAMED).join(", ");
  const more = rows.length > MOST_ROWS_NAMED ? ` and ${rows.length - MOST_ROWS_NAMED} more` : "";
  return `Rows ${named}${more} (counting from 0) contradict each other: a combination of them cancels in the matrix, and not in the right-hand side.`;
}

export function describeOutcome(
  reason: Reason,
  steps: number,
  residual: number,
  advice?: string,
  rows?: readonly number[],
): string {
  const what = `${WHAT_HAPPENED[reason]} after ${steps} step${steps === 1 ? "" : "s"}`;
  const why = advice ?? (rows && nameContradiction(rows)) ?? USUAL_ADVICE[reason] ?? "";
  return `${what} with relative residual ${residual.toExponential(2)}. ${why}`.trim();
}
