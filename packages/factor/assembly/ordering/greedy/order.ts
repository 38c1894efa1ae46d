// A greedy ordering is `startOrder`, then `orderHalves` if `forkHalves` says so, and then `finishOrder`. It writes the
// vertices to `order`: first those with stage[v] = 0, then those of stage 1, and so on, except that a multiplier waits
// for its partner. `stage` and the graph's lists are used up, and `skeleton` takes their place.
import { claim, fill, Ints, take, takeRecord } from "../../symbolic/memory";
import { Graph } from "../graph/graph";
import { Groups } from "../graph/groups";
import { Pattern } from "../graph/pattern";
import { findSeam, Halves, joinHalves } from "./halves";
import { holdMultipliers } from "./partners";
import { Queue } from "./queue";
import { createVariable, QuotientGraph } from "./quotient-graph";
import { eliminatePivot, enqueue, Run } from "./run";
import { recordAside, Skeleton } from "./skeleton";

function eliminateStage(run: Run, size: i32, stage: i32): void {
  run.graph.currentStage = stage;
  run.queue.clear();
  for (let v = size - 1; v >= 0; v--) enqueue(run.graph, run.queue, v);
  while (run.queue.count > 0) eliminatePivot(run, run.queue.pop());
}

/** The vertices that are not in the graph end the order, multipliers last. */
function placeAside(run: Run, source: Graph): void {
  for (let v = source.size - 1, last = source.size; v >= 0; v--) {
    if (run.graph.weight[v] > 0) continue;
    run.order[--last] = v;
    recordAside(run.skeleton, run.graph, source, v);
  }
}

/**
 * A team kernel: thread 0 sets up the run while another looks for the seam.
 * Scratch, until `finishOrder` returns: 13·size + edges + 135,400 words, and what `holdMultipliers` takes.
 */
export function startOrder(
  thread: i32,
  halves: Halves,
  A: Pattern,
  groups: Groups,
  byFill: i32,
  stage: Ints,
  order: Ints,
  skeleton: Skeleton,
): void {
  if (thread === 0) {
    const source = halves.source;
    const size = source.size;
    const run = takeRecord<Run>();
    halves.first = run;
    run.queue = Queue.create(size);
    run.skeleton = skeleton;
    run.order = order;
    run.pivots = take(size);
    run.ordered = run.pivotCount = 0;
    // Live elements never list more than the graph did, and a new one lists fewer than `size`.
    run.poolFull = source.start[size] + size;
    run.graph = QuotientGraph.create(run.queue.nodes, source, stage, run.poolFull + size);
    run.graph.byFill = byFill;
    run.partners = holdMultipliers(A, groups, run.graph, source);
    placeAside(run, source);
  }
  if (claim(changetype<usize>(halves) + offsetof<Halves>("claimed"))) findSeam(halves);
}

export function finishOrder(halves: Halves, stages: i32): void {
  const run = halves.first;
  const size = halves.source.size;
  if (halves.seamEnd > 0) joinHalves(halves);
  else for (let v = 0; v < size; v++) createVariable(run.graph, halves.source, v);
  for (let current = 0; current < stages; current++) eliminateStage(run, size, current);
  if (run.partners.waiting === 0) return;
  // All primal unknowns are gone, so the last multiplier of each component has nothing more to wait for.
  run.partners.waiting = 0;
  fill(run.graph.stage, size, stages);
  eliminateStage(run, size, stages);
}
