// Both triangular solves as one job: the threads take the tasks in the order of the queue, and then in reverse.
import { heartbeat } from "@spal/kernels/assembly/team";
import { substituteBackward } from "./backward";
import { substituteForward } from "./forward";
import { RightHandSides, scaleLanes } from "./right-hand-sides";
import { awaitFinished, markFinished, Schedule, Task } from "./schedule";

function forwardTask<T extends number>(rhs: RightHandSides, task: Task, own: usize): void {
  const tree = rhs.factor.tree;
  const sweep = tree.sweeps - 1;
  for (let index = task.first; index < task.last; index++) {
    const node = tree.node(index);
    for (let child = node.firstChild; child >= 0 && child < task.first; child = tree.node(child).nextSibling) {
      awaitFinished(tree.node(child), sweep);
    }
    substituteForward<T>(rhs, node, own);
    if (node.parent < 0 || node.parent >= task.last) markFinished(node, sweep);
  }
}

function backwardTask<T extends number>(rhs: RightHandSides, task: Task, own: usize): void {
  const tree = rhs.factor.tree;
  const sweep = tree.sweeps;
  for (let index = task.last - 1; index >= task.first; index--) {
    const node = tree.node(index);
    if (node.parent < 0) awaitFinished(node, sweep - 1);
    else if (node.parent >= task.last) awaitFinished(tree.node(node.parent), sweep);
    substituteBackward<T>(rhs, node, own);
    if (task.top) markFinished(node, sweep);
  }
}

function solveAs<T extends number>(thread: i32, rhs: RightHandSides, schedule: Schedule): void {
  const own = rhs.firstThread + <usize>thread * rhs.threadBytes;
  const count = schedule.count;
  for (let place = schedule.claim(); place < 2 * count; place = schedule.claim()) {
    if (place < count) forwardTask<T>(rhs, schedule.queued(place), own);
    else backwardTask<T>(rhs, schedule.queued(2 * count - 1 - place), own);
    heartbeat();
  }
}

export function startSolve(
  rhs: RightHandSides,
  schedule: Schedule,
  count: i32,
  b: usize,
  x: usize,
  transposed: bool,
): void {
  rhs.count = count;
  rhs.transposed = transposed;
  rhs.b = b;
  rhs.x = x;
  rhs.factor.tree.sweeps += 2;
  schedule.cursor = 0;
  scaleLanes(rhs);
}

/** A team kernel. */
export function solveTree(thread: i32, rhs: RightHandSides, schedule: Schedule): void {
  if (rhs.factor.single) solveAs<f32>(thread, rhs, schedule);
  else solveAs<f64>(thread, rhs, schedule);
}
