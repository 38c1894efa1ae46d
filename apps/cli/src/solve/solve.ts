import * as library from "@spal/solvers";
import { Reader } from "../files/reader";
import { checkNotAnInput } from "../files/writing";
import { isModulePath } from "../flags/values";
import { STATUS, type Status } from "../status";
import { formatCount, formatSeconds, toJson } from "../terminal/format";
import { Page } from "../terminal/page";
import type { ProgressLine } from "../terminal/progress";
import type { Terminal } from "../terminal/terminal";
import { readTasks, readWeight } from "./extra-inputs";
import type { SolveFlags } from "./flags";
import { loadSystem } from "./load-system";
import { checkMethodFlags, given, solveOptions } from "./methods";
import { checkOutput, writeOutput } from "./output";
import { printOutcome } from "./report";
import { summarize } from "./summary";

/** Collects the solutions for `count` right-hand sides, and shows the progress of each. */
export function solveAll<Result>(
  count: number,
  progress: ProgressLine,
  solve: (onIteration: library.CommonOptions["onIteration"]) => Iterable<Result>,
): Result[] {
  const solutions: Result[] = [];
  const onIteration = ({ iteration, outerIteration, residual, seconds }: library.Progress): void =>
    progress.update(() => {
      const column = count > 1 ? `Column ${solutions.length + 1} of ${count}` : "Solving";
      const step = `step ${formatCount(iteration)} (outer ${formatCount(outerIteration)})`;
      return `${column}: ${step}, residual ${residual.toExponential(2)}, ${formatSeconds(seconds)}`;
    });
  progress.show("Setting up");
  for (const solution of solve(progress.visible ? onIteration : undefined)) solutions.push(solution);
  return solutions;
}

export async function solveCommand(flags: SolveFlags, terminal: Terminal): Promise<Status> {
  const { progress } = terminal;
  const { out } = flags;
  const generated = flags.problem !== undefined;
  checkMethodFlags(flags);
  if (out !== undefined) await checkOutput(out, generated);
  const plugIn =
    flags.inner !== undefined && isModulePath(flags.inner)
      ? await (await import("./plug-in")).loadInnerSolver(flags.inner)
      : undefined;

  const startedAt = performance.now();
  const reader = new Reader(flags, progress);
  const system = await loadSystem(flags, reader, progress);
  const Q = flags.Q === undefined ? undefined : await readWeight(reader, flags.Q, system);
  // The initial guess is read after this check, because a run may be continued in place.
  if (out !== undefined) await checkNotAnInput(out, reader.paths);
  const tasks = await readTasks(reader, flags.initialGuess, system);
  const loadSeconds = (performance.now() - startedAt) / 1000;

  const page = new Page(terminal);
  if (!flags.json) {
    const guess = flags.initialGuess !== undefined && ["start", flags.initialGuess];
    page
      .heading(system.equation)
      .table([...system.origins, guess])
      .print();
  }
  const options = solveOptions(library, flags, Q, plugIn);
  const solutions = solveAll(tasks.length, progress, (onIteration) =>
    system.solve(tasks, given({ ...options, onIteration })),
  );
  if (out !== undefined) {
    progress.show(`Writing ${out}`);
    await writeOutput(out, system, solutions);
  }

  const summary = summarize(system, flags, solutions, loadSeconds);
  if (flags.json) terminal.write(toJson(summary));
  else printOutcome(page, summary, generated);
  return summary.converged ? STATUS.done : STATUS.notConverged;
}
