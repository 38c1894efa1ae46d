import { generateProblem, type Problem, problemLevels, problemNames } from "@spal/problems";
import type { ProblemFlags } from "../flags/shared";
import { UsageError } from "../status";
import { alternatives, counted, formatMatrix, listed } from "../terminal/format";
import type { Row } from "../terminal/page";
import type { ProgressLine } from "../terminal/progress";
import { formatUnknowns } from "../terminal/split";

export const PROBLEM_EQUATION = "[G B; −Bᵀ 0] (x, y) = (f, g)";

export function makeProblem(flags: ProblemFlags, progress: ProgressLine): Problem {
  const { level, nu: viscosity, picardSteps, threads } = flags;
  const name = problemNames.find((known) => known === flags.problem);
  if (name === undefined) {
    throw new UsageError(`There is no problem "${flags.problem}". Choose ${alternatives(problemNames)}.`);
  }
  if (level === undefined || viscosity === undefined) {
    const { least, most } = problemLevels(name);
    throw new UsageError(`${name} needs --level, from ${least} to ${most}, and --nu, the viscosity.`);
  }
  return generateProblem(name, {
    level,
    viscosity,
    picardSteps,
    threads,
    onProgress: ({ description }) => progress.show(`Generating ${name}: ${description}`),
  });
}

export function describeProblem({ problem, level, nu, picardSteps }: ProblemFlags, { G, B }: Problem): Row[] {
  const steps = picardSteps !== undefined && counted(picardSteps, "Picard step");
  return [
    ["problem", listed(problem, `level ${level}`, `ν = ${nu}`, steps)],
    ["G", formatMatrix(G)],
    ["B", formatMatrix(B)],
    ["unknowns", formatUnknowns(B.rows, B.columns)],
  ];
}
