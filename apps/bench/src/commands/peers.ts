import { InputError } from "@spal/kernels";
import type { Command } from "commander";
import { PEERS, parsePeer, VARIANTS, type Variant } from "../peers/catalogue";
import { type Conditions, SCREENING } from "../peers/heat";
import { race, screenAll } from "../peers/race";
import { defaultTolerance, processRunner } from "../peers/run-once";
import { TIMINGS } from "../peers/task";
import { readResults } from "../results/file";
import { ofKind, type PeerRecord } from "../results/records";
import * as flag from "./flags";
import { addRunFlags, type RunFlags, runAndReport } from "./run";

interface FieldFlags extends flag.CorpusFlags, RunFlags {
  readonly peers: readonly string[];
  readonly rhs?: readonly string[];
  readonly tol?: number;
  readonly times: readonly string[];
  readonly threads: number;
  readonly timeLimit: number;
  readonly options?: string;
  readonly python: string;
}

interface RaceFlags extends FieldFlags {
  readonly spal: readonly Variant[];
  readonly rounds: number;
  readonly finalists: number;
  readonly screening?: readonly string[];
}

/** The flags that say who runs on what, and under which conditions. */
function addFieldFlags(command: Command): Command {
  const times = ["cold", ...TIMINGS];
  const rhs = "the right-hand side, once for each file (default: the file's own, or K·1)";
  const tol = "the relative residual to reach (default: 1e-10, and 1e-8 for cavity3d and the corpus)";
  command
    .argument("[files...]", "your own matrices, in place of the generated problems")
    .option("--rhs <file>", rhs, flag.repeated);
  return flag
    .addCorpusFlags(command, { problems: flag.PAPER_PROBLEMS, levels: "smallest", nu: "0.005" })
    .option("--tol <residual>", tol, flag.positive)
    .addOption(flag.listOption("--times <list>", "what to time; cold always is", flag.oneOf(times), times.join()))
    .addOption(flag.threadsOption("the cores for everyone: threads or MPI ranks"))
    .option("--time-limit <seconds>", "for one solve", flag.positive, 30)
    .addOption(flag.pythonOption());
}

/** Calls `work` on each of the systems that the command line names. */
function onEachSystem(command: Command, files: string[], work: (conditions: Conditions) => Promise<void>) {
  const flags = command.opts<FieldFlags>();
  const generated = files.length === 0 || command.getOptionValueSource("problems") !== "default";
  const requests = [...flag.requestedFiles(files, flags.rhs), ...(generated ? flag.requestedSystems(flags) : [])];
  const { timeLimit, options, threads: cores } = flags;
  const timings = TIMINGS.filter((timing) => flags.times.includes(timing));
  return runAndReport(flags, async ({ journal, onProgress, findPython, systems }) => {
    const python = await findPython(flags.python);
    for await (const system of systems(requests)) {
      await work({
        ...{ timeLimit, options, cores, timings, journal, onProgress },
        facts: system.facts,
        tolerance: flags.tol ?? defaultTolerance(system.label),
        run: processRunner(system, python),
        lacks: (needs) => python.lacks(needs),
      });
    }
  });
}

function readScreening(paths: readonly string[]): PeerRecord[] {
  const records = readResults(paths).map(({ record }) => record);
  const runs = ofKind(records, "peers").filter(({ heat, peer }) => heat === SCREENING && Object.hasOwn(PEERS, peer));
  if (runs.length === 0) throw new InputError("screening", `There is no screening in ${paths.join(" or ")}.`);
  return runs;
}

export function addPeers(program: Command): void {
  const variants = Object.keys(VARIANTS) as Variant[];
  const peers = "peers to screen, configurations such as mumps-amf, or none";
  const command = program.command("peers").description("race the default solve against other solvers");
  addFieldFlags(command)
    .addOption(flag.listOption("--peers <list>", peers, String, Object.keys(PEERS).join()))
    .addOption(
      flag.listOption("--spal <list>", `how SPAL enters: ${variants.join(", ")}`, flag.oneOf(variants), "default"),
    )
    .option("--screening <results>", "race only the best peers of this screening; may be repeated", flag.repeated)
    .addOption(flag.roundsOption(5))
    .option("--finalists <count>", "the configurations of a screened peer that run in the rounds", flag.whole, 3)
    .option("--options <json>", 'options for SPAL, such as {"precision":"double"}', flag.jsonObject);
  addRunFlags(command).action((files: string[], flags: RaceFlags) => {
    const settings = {
      peers: flags.peers.filter((name) => name !== "none").map(parsePeer),
      screening: flags.screening && readScreening(flags.screening),
      ...{ variants: flags.spal, rounds: flags.rounds, finalists: flags.finalists },
    };
    return onEachSystem(command, files, (conditions) => race({ ...conditions, ...settings }));
  });
}

export function addScreen(program: Command): void {
  const command = program.command("screen").description("find the best peers for each system, for later races");
  const help = "peers or configurations, the likeliest first: each is cut short at about twice the best time so far";
  addFieldFlags(command).addOption(flag.listOption("--peers <list>", help, String, Object.keys(PEERS).join()));
  addRunFlags(command).action((files: string[], flags: FieldFlags) => {
    const peers = flags.peers.map(parsePeer);
    return onEachSystem(command, files, (conditions) => screenAll(conditions, peers));
  });
}
