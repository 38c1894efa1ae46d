import { FileError } from "@spal/io/node";
import * as library from "@spal/solvers";
import { Reader } from "../files/reader";
import { checkNotAnInput } from "../files/writing";
import { isModulePath } from "../flags/values";
import { STATUS, type Status, UsageError } from "../status";
import type { Interruption } from "../supervision";
import { formatCount, formatSeconds, toJson } from "../terminal/format";
import { Page } from "../terminal/page";
import type { ProgressLine } from "../terminal/progress";
import type { Terminal } from "../terminal/terminal";
import { readTasks, readWeight } from "./extra-inputs";
import type { SolveFlags } from "./flags";
import { loadSystem } from "./load-system";
import { checkMethodFlags, given, solveOptions } from "./methods";
import { checkOutput, deliver, STANDARD_OUTPUT } from "./output";
import { printOutcome } from "./report";
import { summarize } from "./summary";
import type { Task } from "./system";

type OnIteration = library.CommonOptions["onIteration"];
type OnFactorProgress = library.FactorProgressOptions["onFactorProgress"];

/** Collects the solutions for `count` right-hand sides, and shows the progress of each. */
export function solveAll<Result>(
  count: number,
  progress: ProgressLine,
  solve: (onIteration: OnIteration, onFactorProgress: OnFactorProgress) => Iterable<Result>,
  interruption?: Interruption,
): Result[] {
  const solutions: Result[] = [];
  let hasIterate = false;
  const onIteration = ({ iteration, outerIteration, residual, seconds }: library.Progress): boolean => {
    hasIterate = true;
    progress.update(() => {
      const column = count > 1 ? `Column ${solutions.length + 1} of ${count}` : "Solving";
      const step = `step ${formatCount(iteration)} (outer ${formatCount(outerIteration)})`;
      return `${column}: ${step}, residual ${residual.toExponential(2)}, ${formatSeconds(seconds)}`;
    });
    return !interruption?.isRequested();
  };
  const onFactorProgress = ({ fraction, secondsLeft }: library.FactorProgress): boolean => {
    const left = secondsLeft === undefined || secondsLeft < 1 ? "" : `, about ${Math.round(secondsLeft)} s left`;
    progress.update(() => `Factoring: ${Math.floor(100 * fraction)}%${left}`);
    // Until there is an iterate to save, a signal ends the process by itself.
    return !(hasIterate && interruption?.isRequested());
  };
  progress.show("Setting up");
  const watched = progress.visible || interruption !== undefined;
  for (const solution of watched ? solve(onIteration, onFactorProgress) : solve(undefined, undefined)) {
    solutions.push(solution);
  }
  return solutions;
}

/** Reads all that the solve takes from files. */
async function load(flags: SolveFlags, reader: Reader, progress: ProgressLine) {
  const { out } = flags;
  const system = await loadSystem(flags, reader, progress);
  const Q = flags.Q === undefined ? undefined : await readWeight(reader, flags.Q, system);
  // The initial guess is read after this check, because a run may be continued in place.
  if (out !== undefined && out !== STANDARD_OUTPUT) await checkNotAnInput(out, reader.paths);
  const tasks = await readTasks(reader, flags.initialGuess, system);
  return { system, Q, tasks: tasks.map((task): Task => given({ ...task, transpose: flags.transpose })) };
}

export async function solveCommand(
  flags: SolveFlags,
  terminal: Terminal,
  interruption?: Interruption,
): Promise<Status> {
  const { progress } = terminal;
  const { out } = flags;
  const generated = flags.problem !== undefined;
  checkMethodFlags(flags);
  if (out === STANDARD_OUTPUT && flags.json) throw new UsageError("--out - and --json both need standard output.");
  if (out !== undefined && out !== STANDARD_OUTPUT) await checkOutput(out, generated);
  const plugIn =
    flags.inner !== undefined && isModulePath(flags.inner)
      ? await (await import("./plug-in")).loadInnerSolver(flags.inner)
      : undefined;

  const startedAt = performance.now();
  const reader = new Reader(flags, progress);
  const { system, Q, tasks } = await reader.explaining(() => load(flags, reader, progress));
  const loadSeconds = (performance.now() - startedAt) / 1000;

  const page = new Page(
    out === STANDARD_OUTPUT ? { ...terminal, write: terminal.writeError, colours: false } : terminal,
  );
  if (!flags.json) {
    const guess = flags.initialGuess !== undefined && ["start", flags.initialGuess];
    page.heading(system.equation).table([...system.origins, guess]);
    if (reader.notes.length > 0) page.gap();
    for (const note of reader.notes) page.paragraph(note);
    page.print();
  }
  const options = solveOptions(library, flags, Q, plugIn);
  const solve = (onIteration: OnIteration, onFactorProgress: OnFactorProgress) =>
    system.solve(tasks, given({ ...options, onIteration, onFactorProgress }));
  const solutions = solveAll(tasks.length, progress, solve, interruption);

  interruption?.beginWriting();
  // A solve whose solution cannot be written is still reported.
  let failure: FileError | undefined;
  const delivery = await deliver(flags, system, tasks, solutions, terminal).catch((error) => {
    if (!(error instanceof FileError)) throw error;
    failure = error;
    return { out: undefined, error: error.message };
  });
  const summary = { ...summarize(system, flags, solutions, loadSeconds), ...delivery, notes: reader.notes };
  if (flags.json) terminal.write(toJson(summary));
  else printOutcome(page, summary, generated);
  if (failure !== undefined) throw failure;
  return summary.converged ? STATUS.done : STATUS.notConverged;
}
