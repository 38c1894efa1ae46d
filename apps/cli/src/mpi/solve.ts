import { FileError } from "@spal/io/node";
import type * as Mpi from "@spal/mpi";
import { explainFailure } from "../failure";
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
import type { OwnSystem } from "./own-system";
import type { Ranks } from "./ranks";
import { rankTerminal } from "./terminal";
import { permute, writeOwnRows } from "./vectors";

const NOT_INSTALLED =
  "--mpi needs the package @spal/mpi, which did not load. Install it beside this command, as docs/mpi.md describes.";

/** Each rank writes its own rows of the solutions, in the user's numbering. */
async function writeOutput(ranks: Ranks, path: string, system: OwnSystem, solutions: Mpi.DistributedResult[]) {
  const { unknowns, matrix } = system;
  const columns = solutions.map(({ z }) => z);
  await writeOwnRows(ranks.world, path, unknowns ? permute(ranks, columns, unknowns, matrix.K.columns) : columns);
}

async function solveOnRanks(ranks: Ranks, flags: SolveFlags, terminal: Terminal): Promise<Status> {
  const { mpi, world } = ranks;
  const { progress } = terminal;
  const { out } = flags;
  const options = world.together(() => distributedOptions(mpi, flags));
  await world.together(async () => world.rank === 0 && out !== undefined && checkOutput(out, false));

  const startedAt = performance.now();
  const { tasks, ...system } = await loadOwnTasks(ranks, new Reader(flags, progress), flags, progress);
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
    page.print();
  }

  const solutions = solveAll(tasks.length, progress, (onIteration) =>
    solveEach(
      tasks,
      (task) => mpi.solve(world, { ...matrix, ...task }, { ...options, onIteration }),
      () => mpi.prepare(world, matrix, { ...options, onIteration }),
    ),
  );
  if (out !== undefined) {
    progress.show(`Writing ${out}`);
    await writeOutput(ranks, out, system, solutions);
  }

  const [{ n, m, evidence }] = solutions;
  const summary = summarize(
    { equation, rightHandSideSource, n, m, arrangingSeconds: 0 },
    flags,
    solutions,
    loadSeconds,
  );
  const split: Row = evidence !== "given" && ["split", evidence === "none" ? "none found" : `found by ${evidence}`];
  if (flags.json) terminal.write(toJson({ ...summary, ranks: world.size }));
  else printOutcome(page.table([["unknowns", formatUnknowns(n, m)], split]), summary, false);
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
      const { lines, status } = explainFailure(asFileError(error));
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
