// The factorization of the whole tree. Every thread first takes subtrees, each of which it factors alone. Then
// thread 0 leads the way through the top of the tree, and the others help it as they become free.
import { ColumnProduct, packingEntries } from "@spal/kernels/assembly/dense/column-product";
import { GroupProduct } from "@spal/kernels/assembly/dense/group-product";
import { Substitution } from "@spal/kernels/assembly/dense/substitution";
import { heartbeat, stall } from "@spal/kernels/assembly/team";
import { Factor } from "./factor";
import { Front, openFront } from "./front";
import { eliminateLeftLooking } from "./left-looking";
import { eliminateRightLooking } from "./right-looking";
import { STORED_ROWS } from "./right-looking-steps";
import { help } from "./run-step";
import { awaitFinished, countAsDone, eliminationCost, markFinished, Schedule, Task } from "./schedule";
import { CLOSED, close, SharedStep } from "./shared-step";
import { Source } from "./source";
import { Tree } from "./tree";

/** The five records at the start of a thread's memory each have this much room. */
const RECORD: usize = 256;
/** A front with fewer rows is over before another thread could help. */
const LEAST_SHARED_ORDER = 96;
/** Nanoseconds of small fronts after which a thread shows signs of life, and of progress. */
const REPORTED_COST = 200_000.0;

/** A thread's memory apart from its stacks and its buffer: the records, and the arrays of a `Front`. */
export function threadBytes(tree: Tree): f64 {
  return <f64>(5 * RECORD) + 68 * <f64>tree.largestOrder + 4 * <f64>tree.size;
}

/** The numbers in `Front.buffer`, if the products are WebAssembly's and if there are further memories. */
export function bufferEntries(tree: Tree, packs: bool, further: bool): f64 {
  if (tree.widestBlock === 0) return 0;
  return max<f64>(packs ? packingEntries(tree.widestBlock) : 0, further ? <f64>tree.mostPivots * STORED_ROWS : 0);
}

/** Lays out `threadBytes` at `front`. */
export function setThread(
  front: Front,
  factor: Factor,
  source: Source,
  stacks: usize,
  stacksEnd: usize,
  keptBlocks: usize,
  leastPivot: f64,
  threshold: f64,
): void {
  const memory = changetype<usize>(front);
  const largestOrder = <usize>factor.tree.largestOrder;
  front.lower = changetype<Substitution>(memory + RECORD);
  front.upper = changetype<Substitution>(memory + 2 * RECORD);
  front.product = changetype<GroupProduct>(memory + 3 * RECORD);
  front.columnProduct = changetype<ColumnProduct>(memory + 4 * RECORD);
  front.spare = memory + 5 * RECORD;
  front.indexOf = front.spare + 64 * largestOrder;
  front.rowOf = front.indexOf + 4 * largestOrder;
  front.factor = factor;
  front.source = source;
  front.stacks = stacks;
  front.stacksEnd = stacksEnd;
  front.keptBlocks = keptBlocks;
  front.leastPivot = leastPivot;
  front.threshold = threshold;
  front.perturbedPivots = 0;
  front.negativePivots = 0;
}

export function setBackend(front: Front, routine: i32, buffer: usize): void {
  front.routine = routine;
  front.buffer = buffer;
}

/** Whether any front is large enough for several threads to work on it. */
export function sharesFronts(tree: Tree): bool {
  for (let front = 0; front < tree.fronts; front++) {
    if (tree.node(front).pivots + tree.node(front).borderSize >= LEAST_SHARED_ORDER) return true;
  }
  return false;
}

function factorTask<T extends number>(front: Front, schedule: Schedule, task: Task, team: SharedStep | null): void {
  const tree = front.factor.tree;
  let unreported = 0.0;
  for (let index = task.first; index < task.last; index++) {
    const node = tree.node(index);
    for (let child = node.firstChild; child >= 0 && child < task.first; child = tree.node(child).nextSibling) {
      awaitFinished(tree.node(child), tree.sweeps);
    }
    openFront<T>(front, node);
    const shared = front.order >= LEAST_SHARED_ORDER ? team : null;
    if (node.blocked) eliminateRightLooking<T>(front, shared, schedule);
    else {
      eliminateLeftLooking<T>(front, shared);
      unreported += eliminationCost(tree, node);
    }
    if (node.parent >= task.last) markFinished(node, tree.sweeps);
    if (unreported < REPORTED_COST) continue;
    countAsDone(schedule, unreported);
    unreported = 0;
    heartbeat();
  }
  countAsDone(schedule, unreported);
}

function factorAs<T extends number>(thread: i32, front: Front, schedule: Schedule, shared: SharedStep): void {
  for (let place = schedule.claim(); place < schedule.count; place = schedule.claim()) {
    if (!schedule.queued(place).top) factorTask<T>(front, schedule, schedule.queued(place), null);
  }
  if (thread > 0) {
    for (let looks = 0, done = 0; done !== CLOSED; looks = done > 0 ? 0 : looks + 1) {
      done = help<T>(front, shared);
      stall(looks);
    }
    return;
  }
  for (let index = 0; index < schedule.count; index++) {
    const task = schedule.task(index);
    if (task.top) factorTask<T>(front, schedule, task, shared.threads > 1 ? shared : null);
  }
  close(shared);
}

export function startFactorization(
  factor: Factor,
  source: Source,
  schedule: Schedule,
  shared: SharedStep,
  threads: i32,
): void {
  shared.threads = threads;
  factor.scale = source.scale;
  factor.tree.sweeps++;
  schedule.cursor = 0;
  schedule.done = 0;
  shared.unclaimed = 0;
}

/** A team kernel. Thread t's memory is at `threads` + t·`stride`. */
export function factorTree(thread: i32, threads: usize, stride: usize, schedule: Schedule, shared: SharedStep): void {
  const front = changetype<Front>(threads + <usize>thread * stride);
  if (front.factor.single) factorAs<f32>(thread, front, schedule, shared);
  else factorAs<f64>(thread, front, schedule, shared);
}

export function perturbedPivotsOf(front: Front): i32 {
  return front.perturbedPivots;
}

export function negativePivotsOf(front: Front): i32 {
  return front.negativePivots;
}
