import type { Arena } from "@spal/kernels/wasm";
import { ArraySizes } from "./array-sizes";
import { numeric, RECORD_BYTES } from "./module";

/** Nanoseconds of work that are worth a thread, with its memory. */
const LEAST_COST_PER_THREAD = 200_000;
const MOST_THREADS = 64;

/**
 * A subtree is one task if it costs at most a thread's share of the whole divided by this. Smaller tasks balance
 * better, but in a factorization each keeps its contribution block until the top of the tree gets to it.
 */
const FACTOR_TASKS_PER_THREAD = 4;
const SOLVE_TASKS_PER_THREAD = 8;
/** Tasks are merged until they cost this fraction of that limit, which bounds their number. */
const LEAST_TASK = 1 / 16;
/** Where one chain of tasks has more than this share of the cost, handing it from thread to thread loses time. */
const MOST_CRITICAL = 0.8;
/** A chain with its twigs costs up to this much more than the chain alone. */
const CHAIN_SLACK = 1.1;

/** A job over the tree: its Schedule, its estimated nanoseconds on one core, and the threads that it can use. */
export interface Job {
  readonly schedule: number;
  readonly cost: number;
  readonly threads: number;
  /** How many of those are worth waking. */
  readonly team: number;
}

export function planJob(tree: number, fronts: number, solving: boolean, mostThreads: number, owner: Arena): Job {
  const wasm = numeric.exports;
  const cost = wasm.estimateCosts(tree, Number(solving));
  const threads = Math.max(Math.min(mostThreads, MOST_THREADS, Math.floor(cost / LEAST_COST_PER_THREAD)), 1);
  const shares = threads * (solving ? SOLVE_TASKS_PER_THREAD : FACTOR_TASKS_PER_THREAD);
  // Every second task costs a LEAST_TASK of a share or more. The third part is room for the rounding of the costs.
  const capacity = threads === 1 ? 1 : Math.min(fronts, (3 * shares) / LEAST_TASK + 2);
  const { schedule, tasks } = new ArraySizes({ schedule: RECORD_BYTES, tasks: capacity * wasm.taskBytes() }).allocate(
    owner,
  );
  // For one thread the whole tree is the top, and one task.
  const [limit, least] = threads === 1 ? [0, Infinity] : [cost / shares, (LEAST_TASK * cost) / shares];
  wasm.makeSchedule(tree, schedule, tasks, capacity, Number(solving), limit, least);
  const critical = wasm.criticalCost(schedule);
  const sharesFronts = wasm.sharesFronts(tree);
  // The top of a tree of small fronts is one thread's work. So its long chains are better left whole, as subtrees.
  if (threads > 1 && !sharesFronts && critical > 1.5 * limit) {
    wasm.makeSchedule(tree, schedule, tasks, capacity, Number(solving), CHAIN_SLACK * critical, least);
  }
  const isSerial = critical > MOST_CRITICAL * cost && (solving || !sharesFronts);
  return { schedule, cost, threads, team: isSerial ? 1 : threads };
}
