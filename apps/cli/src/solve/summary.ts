import type { Choices, Reason } from "@spal/solvers";
import type { SolveFlags } from "./flags";
import type { Solution, System } from "./system";

export interface Outcome {
  readonly converged: boolean;
  readonly reason: Reason;
  readonly message: string;
  readonly residual: number;
  readonly outerIterations: number;
  readonly totalIterations: number;
  readonly innerMisses: number;
}

/** What --json prints. With several right-hand sides, the outcome is that of the worst and the counts are sums. */
export interface Summary extends Outcome {
  readonly equation: string;
  readonly rightHandSide: string;
  readonly n: number;
  readonly m: number;
  readonly method: string;
  readonly tolerance: number;
  readonly choices: Choices;
  readonly seconds: { readonly read: number; readonly setup: number; readonly solve: number };
  readonly out: string | undefined;
  /** One for each right-hand side. */
  readonly columns: readonly Outcome[];
}

/** The library's, which is not passed on: to the default method, a tolerance that is given is a stricter demand. */
const DEFAULT_TOLERANCE = 1e-8;

/** The library counts rows from 0, and the command from 1. */
const countingFromOne = (message: string): string =>
  message.replace(/Row (\d+) \(counting from 0[^)]*\)/g, (_, row) => `Row ${Number(row) + 1} (counting from 1)`);

type Described = Pick<System, "equation" | "rightHandSideSource" | "n" | "m" | "arrangingSeconds">;
type Solved = Omit<Solution, "x" | "y">;

function outcomeOf(solution: Solved): Outcome {
  const { converged, reason, message, residual, outerIterations, totalIterations, innerMisses } = solution;
  const counts = { outerIterations, totalIterations, innerMisses };
  return { converged, reason, message: countingFromOne(message), residual, ...counts };
}

/** `loadSeconds` is all the time before the library was called. */
export function summarize(system: Described, flags: SolveFlags, solutions: Solved[], loadSeconds: number): Summary {
  const sum = (of: (solution: Solved) => number): number => solutions.reduce((total, one) => total + of(one), 0);
  const worst = solutions.reduce((a, b) => (b.residual > a.residual || (a.converged && !b.converged) ? b : a));
  const last = solutions[solutions.length - 1];
  const factorizations =
    last.choices.factorizations === undefined ? undefined : sum((one) => one.choices.factorizations ?? 0);
  return {
    equation: system.equation,
    rightHandSide: system.rightHandSideSource,
    n: system.n,
    m: system.m,
    method: last.method,
    tolerance: flags.tol ?? DEFAULT_TOLERANCE,
    ...outcomeOf(worst),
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
    columns: solutions.map(outcomeOf),
  };
}
