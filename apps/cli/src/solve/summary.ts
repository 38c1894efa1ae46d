import type { Choices, Reason } from "@spal/solvers";
import type { SolveFlags } from "./flags";
import type { Solution, System } from "./system";

export interface Outcome {
  readonly converged: boolean;
  readonly reason: Reason;
  readonly message: string;
  readonly residual: number;
  readonly backwardError?: number;
  readonly errorEstimate?: number;
  /** How many digits of the largest entries that estimate leaves. */
  readonly trustedDigits?: number;
  readonly warnings: readonly string[];
  /** Counted from 1. */
  readonly contradictingRows?: readonly number[];
  readonly outerIterations: number;
  readonly totalIterations: number;
  readonly innerMisses: number;
}

/** What --json prints. With several right-hand sides, the outcome is that of the worst and the counts are sums. */
export interface Summary extends Outcome {
  readonly equation: string;
  readonly transpose?: boolean;
  readonly rightHandSide: string;
  readonly n: number;
  readonly m: number;
  readonly method: string;
  readonly tolerance: number;
  readonly choices: Choices;
  readonly seconds: { readonly read: number; readonly setup: number; readonly solve: number };
  readonly out: string | undefined;
  /** The file of --out, if it was left as it was because the run gained nothing. */
  readonly kept?: string;
  /** One for each right-hand side. */
  readonly columns: readonly Outcome[];
}

/** The library's, which is not passed on: to the default method, a tolerance that is given is a stricter demand. */
const DEFAULT_TOLERANCE = 1e-8;

/** The library counts rows from 0, and the command from 1. */
const countingFromOne = (message: string): string =>
  message.replace(/\b(rows? )((?:\d+(?:, | and )?)+)((?: more)?) \(counting from 0[^)]*\)/gi, (_, word, rows, more) => {
    const shifted = rows.replace(more ? /\d+(?=\D)/g : /\d+/g, (row: string) => Number(row) + 1);
    return `${word}${shifted}${more} (counting from 1)`;
  });

/** Double precision has no more. */
const MOST_DIGITS = 15;

const digitsWithin = (error: number): number => (error < 1 ? Math.min(Math.floor(-Math.log10(error)), MOST_DIGITS) : 0);

type Described = Pick<System, "equation" | "rightHandSideSource" | "n" | "m" | "arrangingSeconds">;
type Solved = Omit<Solution, "x" | "y">;

function outcomeOf(solution: Solved): Outcome {
  const { converged, reason, message, residual, outerIterations, totalIterations, innerMisses } = solution;
  const counts = { outerIterations, totalIterations, innerMisses };
  const { backwardError, errorEstimate, warnings, contradictingRows } = solution;
  return {
    converged,
    reason,
    message: countingFromOne(message).replace(/^Stopped by the caller/, "Interrupted"),
    residual,
    backwardError,
    errorEstimate,
    trustedDigits: errorEstimate === undefined ? undefined : digitsWithin(errorEstimate),
    warnings: warnings.map(countingFromOne),
    contradictingRows: contradictingRows?.map((row) => row + 1),
    ...counts,
  };
}

/** Each measure at its worst, in whichever column that is. One that some column lacks is unknown. */
function worstAccuracy(columns: readonly Outcome[]): Partial<Outcome> & Pick<Outcome, "warnings"> {
  const extreme = (key: "backwardError" | "errorEstimate" | "trustedDigits", pick: (a: number, b: number) => number) =>
    columns
      .map((column) => column[key])
      .reduce((a, b) => (a === undefined || b === undefined ? undefined : pick(a, b)));
  return {
    backwardError: extreme("backwardError", Math.max),
    errorEstimate: extreme("errorEstimate", Math.max),
    trustedDigits: extreme("trustedDigits", Math.min),
    warnings: [...new Set(columns.flatMap(({ warnings }) => warnings))],
  };
}

/** `loadSeconds` is all the time before the library was called. */
export function summarize(system: Described, flags: SolveFlags, solutions: Solved[], loadSeconds: number): Summary {
  const sum = (of: (solution: Solved) => number): number => solutions.reduce((total, one) => total + of(one), 0);
  const worst = solutions.reduce((a, b) =>
    (a.converged === b.converged ? b.residual > a.residual : a.converged) ? b : a,
  );
  const columns = solutions.map(outcomeOf);
  const last = solutions[solutions.length - 1];
  const factorizations =
    last.choices.factorizations === undefined ? undefined : sum((one) => one.choices.factorizations ?? 0);
  return {
    equation: system.equation,
    transpose: flags.transpose,
    rightHandSide: system.rightHandSideSource,
    n: system.n,
    m: system.m,
    method: last.method,
    tolerance: flags.tol ?? DEFAULT_TOLERANCE,
    ...outcomeOf(worst),
    ...worstAccuracy(columns),
    outerIterations: sum((one) => one.outerIterations),
    totalIterations: sum((one) => one.totalIterations),
    innerMisses: sum((one) => one.innerMisses),
    choices: { ...last.choices, factorizations },
    seconds: {
      read: loadSeconds - system.arrangingSeconds,
      setup: system.arrangingSeconds + sum((one) => one.seconds.setup),
      solve: sum((one) => one.seconds.solve),
    },
    out: flags.out,
    columns,
  };
}
