// Cuts the postorder into tasks: whole subtrees below a cost limit, and the fronts above them, which are the top.
import { stall } from "@spal/kernels/assembly/team";
import { factorEntriesOf, indexAt, Node, setIndex, Tree } from "./tree";

@unmanaged
export class Task {
  /** Fronts `first` to `last` − 1. */
  first: i32;
  last: i32;
  top: bool;
  cost: f64;
  /** The cost of the task and of the longest chain of tasks that wait for it. */
  urgency: f64;
}

@unmanaged
export class Schedule {
  count: i32;
  /** Task[count], in postorder. */
  tasks: usize;
  /** i32[count]: the tasks by falling urgency, so that each follows those that it waits for. */
  queue: usize;
  /** The next place in the queue that no thread has claimed. */
  cursor: i32;
  /** The cost of the work that is finished, in a factorization. */
  done: i64;

  // @inline
  task(index: i32): Task {
    return changetype<Task>(this.tasks + <usize>index * offsetof<Task>());
  }

  // @inline
  queued(place: i32): Task {
    return this.task(indexAt(this.queue, place));
  }

  // @inline
  claim(): i32 {
    return atomic.add<i32>(changetype<usize>(this), 1, offsetof<Schedule>("cursor"));
  }
}

/** A task, and its place in the queue. */
export function taskBytes(): i32 {
  return offsetof<Task>() + 4;
}

// Costs are rough nanoseconds of one core.

/** The multiply-adds of an LU factorization in a front whose first `done` pivots are already eliminated. */
export function remainingProducts(node: Node, done: i32): f64 {
  const pivots = <f64>max(node.pivots - done, 0);
  const border = <f64>node.borderSize;
  return pivots * ((pivots + border) * border + (pivots * pivots) / 3);
}

export function eliminationCost(tree: Tree, node: Node): f64 {
  const order = <f64>(node.pivots + node.borderSize);
  const products = remainingProducts(node, 0) / (node.blocked ? tree.speedup : 1);
  return 200 + 100 * <f64>node.pivots + 0.05 * products + 0.3 * order * order + <f64>factorEntriesOf(node);
}

function substitutionCost(node: Node): f64 {
  return 50 + <f64>(10 * node.pivots + 2 * node.borderSize) + 0.5 * <f64>factorEntriesOf(node);
}

// @inline
function costOf(tree: Tree, node: Node, solving: bool): f64 {
  return solving ? substitutionCost(node) : eliminationCost(tree, node);
}

/** Estimates every subtree's cost in a factorization or in a solve, and returns the total. */
export function estimateCosts(tree: Tree, solving: bool): f64 {
  let total = 0.0;
  for (let front = 0; front < tree.fronts; front++) {
    const node = tree.node(front);
    let cost = costOf(tree, node, solving);
    total += cost;
    for (let child = node.firstChild; child >= 0; child = tree.node(child).nextSibling) {
      cost += tree.node(child).subtreeCost;
    }
    node.subtreeCost = cost;
  }
  return total;
}

/**
 * Adds fronts to the last task while that is cheaper than `least`, or else to a new one. Subtrees too cheap to hand
 * out become part of the top. So a cheap task is followed only by a subtree that costs `least` or more.
 */
function append(schedule: Schedule, first: i32, last: i32, top: bool, cost: f64, least: f64): void {
  if (schedule.count > 0) {
    const open = schedule.task(schedule.count - 1);
    if (open.cost < least && (top || !open.top || cost < least)) {
      open.last = last;
      open.top = open.top || top;
      open.cost += cost;
      return;
    }
  }
  const task = schedule.task(schedule.count++);
  task.first = first;
  task.last = last;
  task.top = top;
  task.cost = cost;
}

function queueByUrgency(tree: Tree, schedule: Schedule): void {
  for (let index = schedule.count - 1; index >= 0; index--) {
    const task = schedule.task(index);
    let waiting = 0.0;
    for (let front = task.first; front < task.last; front++) {
      const node = tree.node(front);
      node.task = index;
      if (node.parent >= task.last) waiting = max(waiting, schedule.task(tree.node(node.parent).task).urgency);
    }
    task.urgency = task.cost + waiting;
    let place = index;
    for (; place + 1 < schedule.count && schedule.queued(place + 1).urgency > task.urgency; place++) {
      setIndex(schedule.queue, place, indexAt(schedule.queue, place + 1));
    }
    setIndex(schedule.queue, place, index);
  }
}

/**
 * Follows `estimateCosts`. Of any two consecutive tasks one costs at least `least`. `tasks` has room for `capacity`
 * tasks and for as many places in the queue.
 */
export function makeSchedule(
  tree: Tree,
  schedule: Schedule,
  tasks: usize,
  capacity: i32,
  solving: bool,
  limit: f64,
  least: f64,
): void {
  schedule.count = 0;
  schedule.tasks = tasks;
  schedule.queue = tasks + <usize>capacity * offsetof<Task>();
  for (let front = 0; front < tree.fronts; front++) {
    const node = tree.node(front);
    if (node.subtreeCost > limit) append(schedule, front, front + 1, true, costOf(tree, node, solving), least);
    else if (node.parent < 0 || tree.node(node.parent).subtreeCost > limit) {
      append(schedule, node.firstDescendant, front + 1, false, node.subtreeCost, least);
    }
  }
  queueByUrgency(tree, schedule);
}

/** The cost of the longest chain of tasks that wait for each other. */
export function criticalCost(schedule: Schedule): f64 {
  return schedule.count > 0 ? schedule.queued(0).urgency : 0;
}

// @inline
export function countAsDone(schedule: Schedule, cost: f64): void {
  atomic.add<i64>(changetype<usize>(schedule), <i64>cost, offsetof<Schedule>("done"));
}

export function costDone(schedule: Schedule): f64 {
  return <f64>atomic.load<i64>(changetype<usize>(schedule), offsetof<Schedule>("done"));
}

// @inline
export function markFinished(node: Node, sweep: i32): void {
  atomic.store<i32>(changetype<usize>(node), sweep, offsetof<Node>("sweep"));
}

// @inline
export function awaitFinished(node: Node, sweep: i32): void {
  for (let looks = 0; atomic.load<i32>(changetype<usize>(node), offsetof<Node>("sweep")) !== sweep; looks++) {
    stall(looks);
  }
}
