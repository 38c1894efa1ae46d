import { writeFileSync } from "node:fs";
import { peakBytes, restartPeak, tell, timed } from "../processes/node";
import type { RunFigures } from "../results/records";
import { median } from "../statistics";

/** What can be timed after the first solve, in the order in which it is. */
export const TIMINGS = ["further", "warm", "update"] as const;

export type Timing = (typeof TIMINGS)[number];

/** What a solver's process is asked. python/peer.py follows the same steps as `runTask`. */
export interface SolveTask {
  readonly folder: string;
  /** Where to write z, as raw doubles, and z for the new values. */
  readonly solution: string;
  readonly updatedSolution: string;
  readonly tolerance: number;
  readonly cores: number;
  /** The words of the configuration. */
  readonly words: readonly string[];
  /** More options for SPAL, as JSON. */
  readonly options?: string;
  /** Each is answered by a message of its own. */
  readonly timings: readonly Timing[];
  /** A warm solve and an update run once, and again until this time has passed. */
  readonly repeatSeconds: number;
}

/** A solver that has been set up and has solved for b. */
export interface Solved {
  solution(): Float64Array;
  solveFurther(): void;
  /** Readies the new values, or the old ones again. Returns the work to time, which returns how to get its solution. */
  takeValues(changed: boolean): () => () => Float64Array;
  dispose?(): void;
  readonly details?: Pick<RunFigures, "iterations" | "iterative" | "note" | "factorBytes" | "factorOperations">;
}

export async function runTask(task: SolveTask, setUpAndSolve: () => Solved): Promise<void> {
  restartPeak();
  await tell({ ready: true });
  const cold = timed(setUpAndSolve);
  let solved = cold.result;
  const figures = { seconds: cold.seconds, peakBytes: peakBytes(), ...solved.details };
  writeFileSync(task.solution, solved.solution());
  await tell(figures);

  function solveAgain(): number {
    solved.dispose?.();
    const { result, seconds } = timed(setUpAndSolve);
    solved = result;
    return seconds;
  }
  function update(count: number): number {
    const { result: solution, seconds } = timed(solved.takeValues(count % 2 === 0));
    if (count === 0) writeFileSync(task.updatedSolution, solution());
    return seconds;
  }
  const measure: Record<Timing, () => RunFigures> = {
    further: () => ({ furtherSeconds: timed(solved.solveFurther).seconds }),
    warm: () => ({ warmSeconds: repeated(solveAgain, task.repeatSeconds) }),
    update: () => ({ updateSeconds: repeated(update, task.repeatSeconds) }),
  };
  for (const timing of task.timings) await tell(measure[timing]());
}

/** The first half of the runs is the warming up. */
function repeated(run: (count: number) => number, seconds: number): number {
  const end = performance.now() + 1000 * seconds;
  const times = [run(0)];
  while (performance.now() < end) times.push(run(times.length));
  return median(times.slice(times.length >> 1));
}
