import type * as Mpi from "@spal/mpi";
import * as solvers from "@spal/solvers";
import { flagOf } from "../flags/values";
import type { SolveFlags } from "../solve/flags";
import { checkMethodFlags, METHOD_FLAGS, solveOptions } from "../solve/methods";
import { UsageError } from "../status";

const ONE_PROCESS = ["Q", "preconditioner", "ordering", "precision", "transpose", "symmetric"] as const;

/** Checks the flags, and gives the library's options for them. */
export function distributedOptions(mpi: typeof Mpi, flags: SolveFlags): Mpi.DistributedOptions {
  const { inner, overlap, memoryLimit } = flags;
  const stray = ONE_PROCESS.find((flag) => flags[flag] !== undefined);
  if (stray) throw new UsageError(`${flagOf(stray)} does not go with --mpi.`);
  const paths = [flags.file, flags.G, flags.B, flags.C, flags.rhs, flags.f, flags.g, flags.initialGuess, flags.out];
  if (paths.some((path) => /^-(:|$)/.test(path ?? ""))) {
    throw new UsageError("With --mpi every rank opens the files, so - cannot stand for standard input or output.");
  }
  if (/\.vtu$/i.test(flags.out ?? ""))
    throw new UsageError("No rank holds the whole mesh, so none can write a .vtu file.");
  // The flags of inexact SPAL need no --method here, since the default is a form of it.
  const isSteered = overlap !== undefined || METHOD_FLAGS.inexact.some((flag) => flags[flag] !== undefined);
  const method = flags.method === "auto" && isSteered ? "inexact" : flags.method;
  if (method === "spal" || method === "uzawa" || inner === "factorization") {
    throw new UsageError("No rank holds the whole matrix, so none can factor it. With --mpi, leave out --method.");
  }
  const bySchwarz = method === "inexact" && inner === undefined;
  if (!bySchwarz && method !== "auto" && (overlap ?? memoryLimit) !== undefined) {
    const flag = overlap === undefined ? "--memory-limit" : "--overlap";
    throw new UsageError(`With --mpi, ${flag} goes with the default method and its Schwarz inner solver.`);
  }
  const methodFlags = { ...flags, method, memoryLimit: bySchwarz ? undefined : memoryLimit };
  checkMethodFlags(methodFlags);
  // The rows of a problem are generated box by box, which no partition improves on.
  const options = { ...solveOptions(solvers, methodFlags), ...(flags.problem !== undefined && { partition: "given" }) };
  return (bySchwarz ? { ...options, inner: mpi.schwarz({ overlap, memoryLimit }) } : options) as Mpi.DistributedOptions;
}
