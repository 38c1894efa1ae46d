import { askOnce, type Launch } from "../processes/child";
import { launchNode } from "../processes/node";
import type { Python } from "../processes/python";
import { median, pairedRatio } from "../statistics";
import type { StoredSystem } from "../systems/stored";
import { compact, duration, figures, megabytes, type Table, withQuartiles, words } from "../tables/table";

export interface RanksSettings {
  readonly methods: readonly string[];
  readonly ranks: number;
  readonly rounds: number;
  readonly steps: number;
}

export interface RanksTask extends Pick<RanksSettings, "methods" | "steps"> {
  readonly folder: string;
  readonly runs: number;
}

/** For each method, the time of a step, and the most memory that the solver holds on any rank. */
export type RanksAnswer = Record<string, { seconds: number; bytes?: number } | undefined>;

const RUNS = 3;

/** Ranks that wait keep a core busy, so each contestant is started anew for each round. */
export async function measureRanks(system: StoredSystem, settings: RanksSettings, python: Python): Promise<Table> {
  const { methods, ranks, rounds, steps } = settings;
  const task: RanksTask = { folder: system.folder, methods, steps, runs: RUNS };
  const petsc = python.launch("ranks", task, { ranks });
  const { command, args } = launchNode("ranks", task);
  // SPAL runs under the launcher and the settings of MPI that PETSc gets.
  const spal = (...flags: (string | number)[]): Launch => ({
    ...petsc,
    args: [...flags.map(String), command, ...args],
  });
  /** The cores may differ in speed, so one rank is timed on each of those that the many get. */
  async function onEachCore(): Promise<RanksAnswer> {
    const answers: RanksAnswer[] = [];
    for (let core = 0; core < ranks; core++)
      answers.push(await askOnce<RanksAnswer>(spal("-n", 1, "--cpu-set", core, "--bind-to", "core")));
    const meanOf = (method: string): number =>
      answers.reduce((sum, answer) => sum + (answer[method]?.seconds ?? Number.NaN), 0) / ranks;
    return Object.fromEntries(methods.map((method) => [method, { ...answers[0][method], seconds: meanOf(method) }]));
  }
  const missing = python.lacks(["petsc"]);
  const results: Record<"one" | "many" | "petsc", RanksAnswer>[] = [];
  while (results.length < rounds) {
    results.push({
      one: await onEachCore(),
      many: await askOnce<RanksAnswer>(spal("-n", ranks)),
      petsc: missing ? {} : await askOnce<RanksAnswer>(petsc),
    });
  }
  const rows = methods.map((method) => {
    const [one, many, peer] = (["one", "many", "petsc"] as const).map((contestant) =>
      results.map((round) => round[contestant][method]?.seconds ?? Number.NaN),
    );
    const over = (times: number[]): string =>
      times.some(Number.isNaN) ? "" : withQuartiles(pairedRatio(times.map((time, k) => [time, many[k]])));
    const bytes = [results[0].one, results[0].many].map((answer) => megabytes(answer[method]?.bytes));
    return [method, ...[one, many, peer].map((times) => duration(median(times))), over(one), over(peer), ...bytes];
  });
  const titles = ["1 rank", `${ranks} ranks`, `PETSc, ${ranks} ranks`, "Speed-up", "PETSc / SPAL"];
  return compact({
    title: `One step on ${system.label.name}`,
    note: missing && `No PETSc: ${missing}`,
    columns: [...words("Method"), ...figures(...titles, "Held by 1 rank", `By each of ${ranks}`)],
    rows,
  });
}
