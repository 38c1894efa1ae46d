import { check } from "@spal/kernels";
import type { CommonOptions, InexactSpalOptions, SolveOptions, SpalbbOptions } from "@spal/solvers";
import { createEngine, type Engine, readOptions } from "@spal/solvers/engine";
import { defaultEngine } from "../default/engine";
import { type SchwarzOptions, schwarz } from "../schwarz/schwarz";
import type { Communicator } from "../world/communicator";

/** Q and a preconditioner would be tied to rows that the partition moves. */
type Distributed<Options> = Omit<Options, "Q" | "preconditioner">;

/** The options of `solve` and `prepare`. Apart from `onIteration`, `threads` and `timeLimit`, all ranks give the same. */
export type DistributedOptions = {
  /** "auto", the default, moves rows between the ranks so that few entries join two. "given" leaves them in place. */
  partition?: "auto" | "given";
} & (
  | ({ method?: "auto" } & CommonOptions & Pick<SchwarzOptions, "memoryLimit">)
  | ({ method?: "inexact" } & Distributed<InexactSpalOptions>)
  | ({ method: "spalbb" } & Distributed<SpalbbOptions>)
  | ({ method: "gmres"; restart?: number } & CommonOptions)
  | ({ method: "bicgstab" } & CommonOptions)
);

/** The options that choose inexact SPAL without its name. */
const INEXACT = ["inner", "omega", "delta", "norm", "beta"];

/** What would be tied to rows that the partition moves, or is for a factor of the whole. */
const ONE_PROCESS = ["Q", "preconditioner", "coordinates", "nearNullSpace", "ordering", "precision", "backend"];

export type Configuration = ReturnType<typeof readOptions> & {
  readonly engine: Engine;
  readonly partition: "auto" | "given";
  /** What the ranks must agree on, as far as it can be compared. */
  readonly fingerprint: unknown;
};

export function readDistributedOptions(options: DistributedOptions, { allowsThreads }: Communicator): Configuration {
  if (typeof options !== "object" || options === null) check.refuse("options", "an object", options);
  const { partition = "auto", method: named, threads = 1, ...rest } = options;
  const method =
    named ?? (INEXACT.some((name) => (rest as Record<string, unknown>)[name] !== undefined) ? "inexact" : "auto");
  check.choice("partition", partition, ["auto", "given"]);
  check.choice("method", method, ["auto", "inexact", "spalbb", "gmres", "bicgstab"]);
  if (threads > 1 && !allowsThreads) {
    check.refuse("threads", "1, since this MPI library does not grant MPI_THREAD_FUNNELED", threads);
  }
  const { onIteration: _callback, timeLimit: _clock, ...common } = rest as Record<string, unknown>;
  for (const name of ONE_PROCESS) {
    if (common[name] !== undefined) check.refuse(name, "left out in a distributed solve", common[name]);
  }
  const inner = method === "inexact" ? (common.inner ?? schwarz()) : common.inner;
  const given = Object.entries({ ...common, partition, method }).filter(([, value]) => value !== undefined);
  const complete = { ...rest, method, threads, ...(inner !== undefined && { inner }) } as SolveOptions;
  return {
    ...readOptions(complete),
    engine: method === "auto" ? defaultEngine(common.memoryLimit as number | undefined) : createEngine(complete),
    partition,
    fingerprint: Object.fromEntries(given.sort(([a], [b]) => (a < b ? -1 : 1))),
  };
}
