import { availableParallelism, cpus, totalmem } from "node:os";
import type { Command } from "commander";
import { buildDigest } from "../files";
import { Python } from "../processes/python";
import { Journal, type JournalOptions } from "../results/journal";
import type { Environment } from "../results/records";
import { SystemCache, type SystemRequest } from "../systems/cache";
import type { StoredSystem } from "../systems/stored";
import { cacheOption, markdownOption, outOption, positive } from "./flags";
import { Progress } from "./progress";
import { printTables, writeResults } from "./publish";

export interface RunFlags extends JournalOptions {
  readonly out: string;
  readonly cache: string;
  readonly report: boolean;
  readonly markdown?: boolean;
  readonly python?: string;
}

/** What a measuring command works with. */
export interface Run {
  readonly journal: Journal;
  onProgress(message: string): void;
  findPython(interpreter: string): Promise<Python>;
  systems(requests: readonly SystemRequest[]): AsyncIterable<StoredSystem>;
}

export function addRunFlags(command: Command): Command {
  return command
    .addOption(outOption(command.name()))
    .addOption(cacheOption())
    .option("--fresh", "measure again what the folder already holds")
    .option("--any-build", "take even what another build of the library measured or generated")
    .option("--budget <seconds>", "start no measurement after this time; the same command resumes", positive)
    .addOption(markdownOption())
    .option("--no-report", "write results.json only");
}

const libraryBuild = (): string =>
  buildDigest("kernels", "core", "factor", "blas", "krylov", "solvers", "problems", "io");

const forShell = (word: string): string => (/^[\w.,:=+/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function describeEnvironment(): Environment {
  return {
    build: libraryBuild(),
    processor: cpus()[0]?.model.trim() ?? process.arch,
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    platform: `${process.platform} ${process.arch}`,
    node: process.version,
    command: ["npm run bench --", ...process.argv.slice(2).map(forShell)].join(" "),
  };
}

/** Measures, and then prints and writes the results, even those of a run that ended early. */
export async function runAndReport(flags: RunFlags, measure: (run: Run) => Promise<void>): Promise<void> {
  const journal = new Journal(flags.out, describeEnvironment(), flags);
  const progress = new Progress();
  let python: Promise<Python> | undefined;
  function findPython(interpreter: string): Promise<Python> {
    python ??= Python.find(interpreter, flags.cache);
    return python;
  }
  const { python: interpreter, anyBuild } = flags;
  const cache = new SystemCache(flags.cache, progress.show, undefined, {
    anyBuild,
    findPython: interpreter === undefined ? undefined : () => findPython(interpreter),
  });
  try {
    await measure({
      journal,
      onProgress: progress.show,
      async findPython(interpreter: string): Promise<Python> {
        const found = await findPython(interpreter);
        journal.environment = { ...journal.environment, peers: found.description };
        return found;
      },
      async *systems(requests: readonly SystemRequest[]): AsyncIterable<StoredSystem> {
        for (const [k, request] of requests.entries()) {
          progress.prefix = `[${k + 1}/${requests.length}]`;
          journal.checkBudget();
          yield await cache.load(request);
        }
      },
    });
  } finally {
    progress.clear();
    if (journal.requested.size > 0) await publish(journal, flags);
  }
}

async function publish(journal: Journal, flags: RunFlags): Promise<void> {
  printTables([...journal.requested.values()], { details: !flags.markdown, markdown: flags.markdown });
  if (journal.environment.peers) console.log(`Peers: ${journal.environment.peers}`);
  if (journal.resumed > 0) console.log(`Resumed measurements: ${journal.resumed}. With --fresh they are taken again.`);
  await writeResults(flags.out, journal.entries, flags.report);
  if (libraryBuild() !== journal.environment.build) {
    console.error("The library was rebuilt during this run, so its results may mix two builds.");
  }
}
