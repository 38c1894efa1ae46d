import type { Specimen } from "./specimens";

/** What a solver says of one system. */
export interface Answer {
  readonly verdict: "solved" | "inconsistent" | "failed";
  readonly z: ArrayLike<number>;
  /** Its own estimate of the relative error, if it gives one. */
  readonly estimate?: number;
}

export const COUNTS = {
  solvable: "Systems with a solution",
  wrong: "Called solved, with an error above 1e-3",
  understated: "Called solved, with an error above ten times its estimate",
  luSolves: "Regular systems that equilibrated dense LU solves to 1e-6",
  missed: "Of those, not solved",
  worse: "Of those, solved with ten times LU's error or more",
  falselyInconsistent: "With a solution, and called inconsistent",
  contradictory: "Systems without a solution",
  recognised: "Of those, called inconsistent",
  falselySolved: "Of those, called solved",
} as const;

export type Count = keyof typeof COUNTS;

/** The counts that an answer adds to. */
export function countsOf({ kind, luError, errorOf }: Specimen, { verdict, z, estimate }: Answer): Count[] {
  const solved = verdict === "solved";
  if (kind === "contradictory") {
    return [
      "contradictory",
      ...(solved ? ["falselySolved" as const] : verdict === "failed" ? [] : ["recognised" as const]),
    ];
  }
  const error = solved && Array.from(z).every(Number.isFinite) ? errorOf(z) : Infinity;
  const luSolves = luError <= 1e-6;
  const holds: Partial<Record<Count, boolean>> = {
    solvable: true,
    wrong: solved && !(error <= 1e-3),
    understated: solved && estimate !== undefined && !(error <= 10 * estimate),
    luSolves,
    missed: luSolves && !solved,
    // LU can be exact by luck, and no answer is asked to beat its own rounding.
    worse: luSolves && solved && !(error <= 10 * Math.max(luError, Number.EPSILON / 2)),
    falselyInconsistent: verdict === "inconsistent",
  };
  return (Object.keys(holds) as Count[]).filter((count) => holds[count]);
}

export type Tally = Record<Count, number>;

export function tally(specimens: readonly Specimen[], answers: readonly Answer[]): Tally {
  const totals = Object.fromEntries(Object.keys(COUNTS).map((count) => [count, 0])) as Tally;
  for (const [k, specimen] of specimens.entries()) for (const count of countsOf(specimen, answers[k])) totals[count]++;
  return totals;
}
