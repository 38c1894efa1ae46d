import type * as Mpi from "@spal/mpi";
import * as solvers from "@spal/solvers";
import { flagOf } from "../flags/values";
import type { SolveFlags } from "../solve/flags";
import { checkMethodFlags, solveOptions } from "../solve/methods";
import { UsageError } from "../status";

const ONE_PROCESS = ["Q", "preconditioner", "ordering", "precision"] as const;

/** Checks the flags, and gives the library's options for them. */
export function distributedOptions(mpi: typeof Mpi, flags: SolveFlags): Mpi.DistributedOptions {
  const { inner, overlap, memoryLimit } = flags;
  if (flags.problem !== undefined) {
    throw new UsageError("--mpi takes the system from Matrix Market files. spal generate writes a problem as such.");
  }
  const stray = ONE_PROCESS.find((flag) => flags[flag] !== undefined);
  if (stray) throw new UsageError(`${flagOf(stray)} does not go with --mpi.`);
  const method = flags.method === "auto" ? "inexact" : flags.method;
  if (method === "spal" || method === "uzawa" || inner === "factorization") {
    throw new UsageError(
      "No rank holds the whole matrix, so none can factor it. With --mpi, the default factors parts.",
    );
  }
  const bySchwarz = method === "inexact" && inner === undefined;
  if (!bySchwarz && (overlap ?? memoryLimit) !== undefined) {
    const flag = overlap === undefined ? "--memory-limit" : "--overlap";
    throw new UsageError(`With --mpi, ${flag} goes with the default method and its Schwarz inner solver.`);
  }
  const methodFlags = { ...flags, method, memoryLimit: undefined };
  checkMethodFlags(methodFlags);
  const options = solveOptions(solvers, methodFlags);
  return (bySchwarz ? { ...options, inner: mpi.schwarz({ overlap, memoryLimit }) } : options) as Mpi.DistributedOptions;
}
