import type * as Mpi from "@spal/mpi";
import { explainFailure } from "../failure";
import { Reader } from "../files/reader";
import type { SolveFlags } from "../solve/flags";
import { checkOutput, writeSolutions } from "../solve/output";
import { printOutcome } from "../solve/report";
import { solveAll } from "../solve/solve";
import { summarize } from "../solve/summary";
import { solveEach } from "../solve/system";
import { STATUS, type Status, UsageError } from "../status";
import { counted, formatMatrix, printable, toJson } from "../terminal/format";
import { Page } from "../terminal/page";
import { formatUnknowns } from "../terminal/split";
import type { Terminal } from "../terminal/terminal";
import { distributedOptions } from "./options";
import { readShare } from "./read";
import { rankTerminal } from "./terminal";

const NOT_INSTALLED =
  "--mpi needs the package @spal/mpi, which did not load. Install it beside this command, as docs/mpi.md describes.";

async function solveOnRanks(mpi: typeof Mpi, world: Mpi.World, flags: SolveFlags, terminal: Terminal): Promise<Status> {
  const { progress } = terminal;
  const out = world.rank === 0 ? flags.out : undefined;
  const options = world.together(() => distributedOptions(mpi, flags));
  await world.together(async () => out !== undefined && checkOutput(out, false));

  const startedAt = performance.now();
  const reader = new Reader(flags, progress);
  const { tasks, ...share } = await world.together(() => readShare(world, reader, flags));
  const { matrix, equation, rightHandSideSource } = share;
  const loadSeconds = (performance.now() - startedAt) / 1000;

  const matrices = share.stored.map(({ name, source, value }) => {
    const entries = world.gather([value.entries]).reduce((sum, own) => sum + own, 0);
    return [name, `${source} (${formatMatrix({ ...value, entries })})`];
  });
  const page = new Page(terminal);
  if (!flags.json) {
    page
      .heading(equation)
      .table([
        ...matrices,
        ...share.origins,
        flags.initialGuess !== undefined && ["start", flags.initialGuess],
        ["processes", counted(world.size, "MPI rank")],
      ]);
    page.print();
  }

  const solutions = solveAll(tasks.length, progress, (onIteration) =>
    solveEach(
      tasks,
      (task) => mpi.solve(world, { ...matrix, ...task }, { ...options, onIteration }),
      () => mpi.prepare(world, matrix, { ...options, onIteration }),
    ),
  );
  if (flags.out !== undefined) {
    progress.show(`Writing ${flags.out}`);
    const whole = solutions.map(({ z }) => ({ z: world.gather(z) }));
    await world.together(async () => out !== undefined && writeSolutions(out, whole));
  }

  const [{ n, m }] = solutions;
  const summary = summarize(
    { equation, rightHandSideSource, n, m, arrangingSeconds: 0 },
    flags,
    solutions,
    loadSeconds,
  );
  if (flags.json) terminal.write(toJson({ ...summary, ranks: world.size }));
  else printOutcome(page.table([["unknowns", formatUnknowns(n, m)]]), summary, false);
  return summary.converged ? STATUS.done : STATUS.notConverged;
}

/** `spal solve --mpi`, as each rank runs it. A failure is told before MPI ends, since the first exit ends all ranks. */
export async function solveOverMpi(flags: SolveFlags, terminal: Terminal): Promise<Status> {
  const mpi = await import("@spal/mpi").catch((cause) => {
    throw new UsageError(NOT_INSTALLED, { cause });
  });
  return mpi.withMpi(async (world) => {
    const own = rankTerminal(terminal, world.rank);
    try {
      return await solveOnRanks(mpi, world, flags, own);
    } catch (error) {
      const { lines, status } = explainFailure(error);
      const message = lines.map(printable).join("\n");
      if (world.size === 1 || world.isShared(error)) {
        own.writeError(`spal: ${message}\n`);
        return status;
      }
      own.progress.clear();
      terminal.writeError(`spal: On rank ${world.rank}: ${message}\n`);
      return world.abort(status);
    }
  });
}
