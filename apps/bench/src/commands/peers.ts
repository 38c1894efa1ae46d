import type { Command } from "commander";
import { PEERS, parsePeer } from "../peers/catalogue";
import { race } from "../peers/race";
import { defaultTolerance, processRunner } from "../peers/run-once";
import {
  addSystemFlags,
  jsonObject,
  listOption,
  PAPER_PROBLEMS,
  positive,
  pythonOption,
  repeated,
  requestedFiles,
  requestedProblems,
  roundsOption,
  type SystemFlags,
  threadsOption,
  whole,
} from "./flags";
import { addRunFlags, type RunFlags, runAndReport } from "./run";

interface PeersFlags extends SystemFlags, RunFlags {
  readonly peers: readonly string[];
  readonly rhs?: readonly string[];
  readonly tol?: number;
  readonly threads: number;
  readonly rounds: number;
  readonly finalists: number;
  readonly timeLimit: number;
  readonly options?: string;
  readonly python: string;
}

export function addPeers(program: Command): void {
  const help = "peers to screen, configurations such as mumps-amf, or none";
  const command = program
    .command("peers")
    .description("race the default solve against other solvers")
    .argument("[files...]", "your own matrices, in place of the generated problems")
    .option("--rhs <file>", "the right-hand side, once for each file (default: the file's own, or K·1)", repeated);
  addSystemFlags(command, { problems: PAPER_PROBLEMS, levels: "smallest", nu: "0.005" })
    .addOption(listOption("--peers <list>", help, String, Object.keys(PEERS).join()))
    .option("--tol <residual>", "the relative residual to reach (default: 1e-10, and 1e-8 for cavity3d)", positive)
    .addOption(threadsOption("the cores for everyone: threads or MPI ranks"))
    .addOption(roundsOption(5))
    .option("--finalists <count>", "the configurations of a screened peer that run in the rounds", whole, 3)
    .option("--time-limit <seconds>", "for one solve", positive, 30)
    .option("--options <json>", 'options for SPAL, such as {"precision":"double"}', jsonObject)
    .addOption(pythonOption());
  addRunFlags(command).action((files: string[], flags: PeersFlags) => {
    const peers = flags.peers.filter((name) => name !== "none").map(parsePeer);
    const generated = files.length === 0 || command.getOptionValueSource("problems") !== "default";
    const requests = [...requestedFiles(files, flags.rhs), ...(generated ? requestedProblems(flags) : [])];
    const { rounds, finalists, timeLimit, options, threads: cores } = flags;
    return runAndReport(flags, async ({ journal, onProgress, findPython, systems }) => {
      const python = await findPython(flags.python);
      const shared = { peers, rounds, finalists, timeLimit, options, cores, journal, onProgress };
      for await (const system of systems(requests)) {
        await race({
          ...shared,
          facts: system.facts,
          tolerance: flags.tol ?? defaultTolerance(system.label),
          run: processRunner(system, python),
          lacks: (needs) => python.lacks(needs),
        });
      }
    });
  });
}
