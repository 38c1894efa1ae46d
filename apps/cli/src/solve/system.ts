import type { CsrMatrix } from "@spal/kernels";
import type { Problem } from "@spal/problems";
import type { SolveOptions, SolveResult } from "@spal/solvers";
import type { Row } from "../terminal/page";

/** Vectors over all the unknowns, in the input's order. */
export interface Task {
  readonly b: Float64Array;
  readonly initialGuess?: Float64Array;
  readonly transpose?: boolean;
}

export type Solution = SolveResult & { readonly z: Float64Array };

/** A system, however it was given. */
export interface System {
  /** In the user's own signs. */
  readonly equation: string;
  /** Where each part of the equation came from. */
  readonly origins: readonly Row[];
  readonly n: number;
  readonly m: number;
  readonly rightHandSides: readonly Float64Array[];
  /** The name of their file or variable, or "K·1". */
  readonly rightHandSideSource: string;
  /** The time spent on the matrix once it was in memory, which counts as setup. */
  readonly arrangingSeconds: number;
  readonly problem?: Problem;
  /** Yields a solution for each task, after one setup for all. */
  solve(tasks: readonly Task[], options: SolveOptions): Iterable<Solution>;
}

export const ONES = "K·1";

/** The right-hand side whose solution is all ones. */
export const nameOfOnes = ({ transpose }: { transpose?: boolean }): string => (transpose ? "Kᵀ·1" : ONES);

/** Transposes the matrix of an equation, which is K or stands in brackets. */
export const orient = (equation: string, { transpose }: { transpose?: boolean }): string =>
  transpose ? equation.replace(/^K|\]/, "$&ᵀ") : equation;

export const columnSums = (A: CsrMatrix): Float64Array => A.applyTranspose(new Float64Array(A.rows).fill(1));

export const rowSums = (A: CsrMatrix): Float64Array => A.apply(new Float64Array(A.columns).fill(1));

export function describeRightHandSides(label: string, source: string, count: number, note?: string): Row {
  if (source === ONES) return [label, `${ONES}, since no right-hand side was given`];
  const notes = [note, count > 1 && `${count} columns`].filter(Boolean);
  return notes.length === 0 ? [label, source] : [label, `${source} (${notes.join(", ")})`];
}

export function timed<Result>(work: () => Result): [Result, number] {
  const start = performance.now();
  return [work(), (performance.now() - start) / 1000];
}

/** Solves for each input in turn. A single one goes by `solveOnce`, whose time limit covers the setup too. */
export function* solveEach<Input, Result>(
  inputs: readonly Input[],
  solveOnce: (input: Input) => Result,
  prepare: () => { solve(input: Input): Result; dispose(): void },
): Iterable<Result> {
  if (inputs.length === 1) return yield solveOnce(inputs[0]);
  const solver = prepare();
  try {
    for (const input of inputs) yield solver.solve(input);
  } finally {
    solver.dispose();
  }
}
