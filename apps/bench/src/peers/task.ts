import { writeFileSync } from "node:fs";
import { peakBytes, restartPeak, tell, timed } from "../processes/node";
import type { RunFigures } from "../results/records";
import { median } from "../statistics";

/** What a solver's process is asked. python/peer.py follows the same steps as `runTask`. */
export interface SolveTask {
  readonly folder: string;
  /** Where to write z, as raw doubles. */
  readonly solution: string;
  readonly tolerance: number;
  readonly cores: number;
  /** More options for SPAL, as JSON. */
  readonly options?: string;
  /** Whether to time a further right-hand side, and warm solves. */
  readonly further: boolean;
  readonly warm: boolean;
}

/** A solver that has been set up and has solved for b. */
export interface Solved {
  solution(): Float64Array;
  solveFurther(): void;
  dispose?(): void;
  readonly details?: Pick<RunFigures, "iterations" | "iterative" | "note">;
}

const WARM_SECONDS = 1;

export async function runTask(task: SolveTask, setUpAndSolve: () => Solved): Promise<void> {
  restartPeak();
  await tell({ ready: true });
  const { result: solved, seconds } = timed(setUpAndSolve);
  const figures = { seconds, peakBytes: peakBytes(), ...solved.details };
  writeFileSync(task.solution, solved.solution());
  await tell(figures);
  const furtherSeconds = task.further ? timed(solved.solveFurther).seconds : undefined;
  solved.dispose?.();
  await tell({ furtherSeconds, warmSeconds: task.warm ? warmTime(() => setUpAndSolve().dispose?.()) : undefined });
}

/** The first half of the runs is the warming up. */
function warmTime(work: () => void): number {
  const times: number[] = [];
  for (const end = performance.now() + 1000 * WARM_SECONDS; performance.now() < end; ) times.push(timed(work).seconds);
  return median(times.slice(times.length >> 1));
}
