import { join } from "node:path";
import type { CsrMatrix } from "@spal/kernels";
import { withScratchFolder } from "../files";
import { Child, type Launch, messageOf } from "../processes/child";
import { launchNode } from "../processes/node";
import type { Python } from "../processes/python";
import { type PeerRecord, type RunFigures, type SystemLabel, unknowns } from "../results/records";
import { relativeResidual } from "../systems/residual";
import { readDoubles, type StoredSystem } from "../systems/stored";
import type { Configuration } from "./catalogue";
import type { SolveTask } from "./task";

export interface RunSettings {
  readonly tolerance: number;
  readonly cores: number;
  readonly timeLimit: number;
  readonly options?: string;
  /** A screening run times the first solve only. */
  readonly screening: boolean;
}

export type RunOutcome = RunFigures & Pick<PeerRecord, "status" | "residual">;

export type Runner = (configuration: Configuration, settings: RunSettings) => Promise<RunOutcome>;

/** Systems with fewer unknowns are timed warm too. */
const TINY = 1000;

export const defaultTolerance = ({ problem }: SystemLabel): number => (problem === "cavity3d" ? 1e-8 : 1e-10);

/** For loading the input, which is not on the clock. */
const SECONDS_TO_LOAD = 600;

/** Runs solvers on one system, each in a new process, and checks their solutions here. */
export function processRunner(system: StoredSystem, python?: Python): Runner {
  let K: CsrMatrix | undefined;
  return (configuration, { tolerance, cores, timeLimit, options, screening }) =>
    withScratchFolder(async (scratch): Promise<RunOutcome> => {
      const solution = join(scratch, "solution");
      const warm = !screening && unknowns(system.label) < TINY;
      const task = { folder: system.folder, solution, tolerance, cores, options, further: !screening, warm };
      const outcome = await follow(new Child(launch(configuration, task, python)), timeLimit);
      if ("status" in outcome) return outcome;
      K ??= system.matrix("K");
      const residual = relativeResidual(K, readDoubles(solution), system.vector("b"));
      return { ...outcome, residual, status: residual <= tolerance ? "solved" : "inaccurate" };
    });
}

function launch({ peer, words }: Configuration, task: SolveTask, python: Python | undefined): Launch {
  if (peer === "spal" || peer === "mathjs") return launchNode(peer, task);
  if (python === undefined) throw new Error(`${peer} needs Python.`);
  const [ranks, threads] = ["ranks", "threads"].map((word) => (words.includes(word) ? task.cores : 1));
  return python.launch("peer", { ...task, peer, words }, { ranks, threads });
}

async function follow(child: Child, timeLimit: number): Promise<RunFigures | RunOutcome> {
  try {
    if (!(await child.receive(SECONDS_TO_LOAD))) throw new Error("did not load the system");
    const figures = await child.receive<RunFigures>(timeLimit);
    if (figures === undefined) return { status: "time limit" };
    // The first solve stands, whatever becomes of the further ones.
    return { ...figures, ...(await child.receive<RunFigures>(timeLimit + 2).catch(() => undefined)) };
  } catch (error) {
    return { status: "failed", note: messageOf(error) };
  } finally {
    await child.stop();
  }
}
