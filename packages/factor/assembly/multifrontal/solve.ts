// Both triangular solves as one job: the members take the tasks in the order of the queue, and then in reverse.
import { heartbeat } from "@spal/kernels/assembly/team";
import { substituteBackward } from "./backward";
import { substituteForward } from "./forward";
import { RightHandSides, scaleLanes } from "./right-hand-sides";
import { awaitFinished, markFinished, Schedule, Task } from "./schedule";

function forwardTask<T extends number>(sides: RightHandSides, task: Task, own: usize): void {
  const tree = sides.factor.tree;
  const sweep = tree.sweeps - 1;
  for (let index = task.first; index < task.last; index++) {
    const node = tree.node(index);
    for (let child = node.firstChild; child >= 0 && child < task.first; child = tree.node(child).nextSibling) {
      awaitFinished(tree.node(child), sweep);
    }
    substituteForward<T>(sides, node, own);
    if (node.parent < 0 || node.parent >= task.last) markFinished(node, sweep);
  }
}

function backwardTask<T extends number>(sides: RightHandSides, task: Task, own: usize): void {
  const tree = sides.factor.tree;
  const sweep = tree.sweeps;
  for (let index = task.last - 1; index >= task.first; index--) {
    const node = tree.node(index);
    if (node.parent < 0) awaitFinished(node, sweep - 1);
    else if (node.parent >= task.last) awaitFinished(tree.node(node.parent), sweep);
    substituteBackward<T>(sides, node, own);
    if (task.top) markFinished(node, sweep);
  }
}

function solveAs<T extends number>(member: i32, sides: RightHandSides, schedule: Schedule): void {
  const own = sides.members + <usize>member * sides.memberBytes;
  const count = schedule.count;
  for (let place = schedule.claim(); place < 2 * count; place = schedule.claim()) {
    if (place < count) forwardTask<T>(sides, schedule.queued(place), own);
    else backwardTask<T>(sides, schedule.queued(2 * count - 1 - place), own);
    heartbeat();
  }
}

export function startSolve(
  sides: RightHandSides,
  schedule: Schedule,
  count: i32,
  b: usize,
  x: usize,
  transposed: bool,
): void {
  sides.count = count;
  sides.transposed = transposed;
  sides.b = b;
  sides.x = x;
  sides.factor.tree.sweeps += 2;
  schedule.cursor = 0;
  scaleLanes(sides);
}

/** A team kernel. */
export function solveTree(member: i32, sides: RightHandSides, schedule: Schedule): void {
  if (sides.factor.single) solveAs<f32>(member, sides, schedule);
  else solveAs<f64>(member, sides, schedule);
}
