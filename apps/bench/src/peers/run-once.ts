import { join } from "node:path";
import { withScratchFolder } from "../files";
import { Child, type Launch, messageOf } from "../processes/child";
import { launchNode } from "../processes/node";
import type { Python } from "../processes/python";
import type { PeerRecord, RunFigures, SystemLabel } from "../results/records";
import { isFamily } from "../systems/corpus";
import { type Equations, withNewValues } from "../systems/new-values";
import { relativeResidual } from "../systems/residual";
import { readDoubles, type StoredSystem } from "../systems/stored";
import type { Configuration } from "./catalogue";
import type { SolveTask, Timing } from "./task";

export interface RunSettings {
  readonly tolerance: number;
  readonly cores: number;
  readonly timeLimit: number;
  readonly options?: string;
  /** What to time after the first solve. */
  readonly timings: readonly Timing[];
  /** Times each of those once, however short it is. */
  readonly brief?: boolean;
}

export type RunOutcome = RunFigures & Pick<PeerRecord, "status" | "residual">;

export type Runner = (configuration: Configuration, settings: RunSettings) => Promise<RunOutcome>;

/** Rounding keeps some residuals of the corpus above 1e-10. */
export const defaultTolerance = ({ problem }: SystemLabel): number =>
  problem === "cavity3d" || isFamily(problem) ? 1e-8 : 1e-10;

/** For loading the input, which is not on the clock. */
const SECONDS_TO_LOAD = 600;
/** Long enough for V8 to optimise the code of a short solve. */
const REPEAT_SECONDS = 0.6;

/** Runs solvers on one system, each in a new process, and checks their solutions here. */
export function processRunner(system: StoredSystem, python?: Python): Runner {
  let given: Equations | undefined;
  let changed: Equations | undefined;
  const residualOf = ({ K, b }: Equations, path: string): number => relativeResidual(K, readDoubles(path), b);

  async function follow(child: Child, task: SolveTask, timeLimit: number): Promise<RunOutcome> {
    if (!(await child.receive(SECONDS_TO_LOAD))) throw new Error("did not load the system");
    const cold = await child.receive<RunFigures>(timeLimit);
    if (cold === undefined) return { status: "time limit" };
    const later = await laterTimings(child, task.timings, timeLimit);
    // Only now, when the child has finished, may this process take a core.
    given ??= { K: system.matrix("K"), b: system.vector("b") };
    const residual = residualOf(given, task.solution);
    const outcome = {
      ...cold,
      ...later,
      residual,
      status: residual <= task.tolerance ? "solved" : "inaccurate",
    } as const;
    if (later.updateSeconds === undefined) return outcome;
    changed ??= withNewValues(system);
    const updated = residualOf(changed, task.updatedSolution);
    if (updated <= task.tolerance) return outcome;
    return { ...outcome, updateSeconds: undefined, failures: { update: `residual ${updated.toExponential(1)}` } };
  }

  return ({ peer, words }, { timeLimit, brief, ...settings }) =>
    withScratchFolder(async (scratch): Promise<RunOutcome> => {
      const files = { solution: join(scratch, "solution"), updatedSolution: join(scratch, "updated") };
      const task = { ...settings, ...files, folder: system.folder, words, repeatSeconds: brief ? 0 : REPEAT_SECONDS };
      const child = new Child(launch(peer, task, python));
      try {
        return await follow(child, task, timeLimit);
      } catch (error) {
        return { status: "failed", note: messageOf(error) };
      } finally {
        await child.stop();
      }
    });
}

function launch(peer: string, task: SolveTask, python: Python | undefined): Launch {
  if (peer === "spal" || peer === "mathjs") return { ...launchNode(peer, task), env: python?.blasEnvironment };
  if (python === undefined) throw new Error(`${peer} needs Python.`);
  const [ranks, threads] = ["ranks", "threads"].map((word) => (task.words.includes(word) ? task.cores : 1));
  return python.launch("peer", { ...task, peer }, { ranks, threads });
}

/** The first solve stands, whatever becomes of these. One that fails takes those after it along. */
async function laterTimings(child: Child, timings: readonly Timing[], timeLimit: number): Promise<RunFigures> {
  const figures: RunFigures = {};
  for (const [k, timing] of timings.entries()) {
    // Beside the limit, there is time for the repeats and for making new values.
    const message = await child.receive<RunFigures>(2 * timeLimit + 5).catch(messageOf);
    if (typeof message !== "object") {
      const reason = message ?? `the ${timing} solve passed the time limit`;
      return { ...figures, failures: Object.fromEntries(timings.slice(k).map((lost) => [lost, reason])) };
    }
    Object.assign(figures, message);
  }
  return figures;
}
