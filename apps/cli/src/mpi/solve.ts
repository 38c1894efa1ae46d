import { FileError } from "@spal/io/node";
import { explainFailure, reportFailure } from "../failure";
import { Reader } from "../files/reader";
import type { SolveFlags } from "../solve/flags";
import { checkOutput } from "../solve/output";
import { printOutcome } from "../solve/report";
import { solveAll } from "../solve/solve";
import { summarize } from "../solve/summary";
import { solveEach } from "../solve/system";
import { STATUS, type Status, UsageError } from "../status";
import { counted, printable, toJson } from "../terminal/format";
import { Page, type Row } from "../terminal/page";
import { formatUnknowns } from "../terminal/split";
import type { Terminal } from "../terminal/terminal";
import { loadOwnTasks } from "./load-system";
import { distributedOptions } from "./options";
import { deliverOwnRows } from "./output";
import type { Ranks } from "./ranks";
import { rankTerminal } from "./terminal";

const NOT_INSTALLED =
  "--mpi needs the package @spal/mpi, which did not load. Install it beside this command, as docs/mpi.md describes.";

async function solveOnRanks(ranks: Ranks, flags: SolveFlags, terminal: Terminal): Promise<Status> {
  const { mpi, world } = ranks;
  const { progress } = terminal;
  const { out } = flags;
  const options = world.together(() => distributedOptions(mpi, flags));
  await world.together(async () => world.rank === 0 && out !== undefined && checkOutput(out, false));

  const startedAt = performance.now();
  const reader = new Reader(flags, progress);
  const { tasks, ...system } = await loadOwnTasks(ranks, reader, flags, progress);
  const { matrix, equation, rightHandSideSource } = system;
  const loadSeconds = (performance.now() - startedAt) / 1000;

  const page = new Page(terminal);
  if (!flags.json) {
    page
      .heading(equation)
      .table([
        ...system.origins,
        flags.initialGuess !== undefined && ["start", flags.initialGuess],
        ["processes", counted(world.size, "MPI rank")],
      ]);
    if (reader.notes.length > 0) page.gap();
    for (const note of reader.notes) page.paragraph(note);
    page.print();
  }

  const solutions = solveAll(tasks.length, progress, (onIteration) =>
    solveEach(
      tasks,
      (task) => mpi.solve(world, { ...matrix, ...task }, { ...options, onIteration }),
      () => mpi.prepare(world, matrix, { ...options, onIteration }),
    ),
  );
  // A solve whose solution cannot be written is still reported.
  let failure: unknown;
  const delivery = await deliverOwnRows(ranks, flags, { ...system, tasks }, solutions, progress).catch((error) => {
    if (!world.isShared(error)) throw error;
    failure = error;
    return { out: undefined, error: error.message };
  });

  const [{ n, m, evidence }] = solutions;
  const described = { equation, rightHandSideSource, n, m, arrangingSeconds: 0 };
  const summary = { ...summarize(described, flags, solutions, loadSeconds), ...delivery, notes: reader.notes };
  const split: Row = evidence !== "given" && ["split", evidence === "none" ? "none found" : `found by ${evidence}`];
  if (flags.json) terminal.write(toJson({ ...summary, ranks: world.size }));
  else printOutcome(page.table([["unknowns", formatUnknowns(n, m)], split]), summary, false);
  if (failure !== undefined) throw failure;
  return summary.converged ? STATUS.done : STATUS.notConverged;
}

/** An error from another rank arrives as a copy, which has the fields of a FileError but not its class. */
const asFileError = (error: unknown): unknown =>
  error instanceof Error && error.name === "FileError" ? Object.setPrototypeOf(error, FileError.prototype) : error;

/** `spal solve --mpi`, as each rank runs it. A failure is told before MPI ends, since the first exit ends all ranks. */
export async function solveOverMpi(flags: SolveFlags, terminal: Terminal): Promise<Status> {
  const mpi = await import("@spal/mpi").catch((cause) => {
    throw new UsageError(NOT_INSTALLED, { cause });
  });
  return mpi.withMpi(async (world) => {
    const own = rankTerminal(terminal, world.rank);
    try {
      return await solveOnRanks({ mpi, world }, flags, own);
    } catch (error) {
      if (world.size === 1 || world.isShared(error)) return reportFailure(asFileError(error), own, flags.json === true);
      const { lines, status } = explainFailure(error);
      const message = lines.map(printable).join("\n");
      own.progress.clear();
      terminal.writeError(`spal: On rank ${world.rank}: ${message}\n`);
      return world.abort(status);
    }
  });
}
