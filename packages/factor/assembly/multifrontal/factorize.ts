// The factorization of the whole tree. Every member first takes subtrees, each of which it factors alone. Then
// member 0 leads the way through the top of the tree, and the others help it as they become free.
import { GroupProduct } from "@spal/kernels/assembly/dense/group-product";
import { Substitution } from "@spal/kernels/assembly/dense/substitution";
import { heartbeat, stall } from "@spal/kernels/assembly/team";
import { Board, CLOSED, close } from "./board";
import { eliminateFront, help } from "./eliminate";
import { Factor } from "./factor";
import { Front, openFront } from "./front";
import { awaitFinished, markFinished, Schedule, Task } from "./schedule";
import { Source } from "./source";

/** The records at the start of a member's memory each have this much room. */
const RECORD: usize = 256;

/** A member's memory apart from its stacks: four records, and the arrays of a `Front`. */
export function memberBytes(size: f64, largestOrder: f64): f64 {
  return <f64>(4 * RECORD) + 68 * largestOrder + 4 * size;
}

/** Lays out `memberBytes` at `front`. */
export function setMember(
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
  front.spare = memory + 4 * RECORD;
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

function factorTask<T extends number>(front: Front, task: Task, board: Board | null): void {
  const tree = front.factor.tree;
  for (let index = task.first; index < task.last; index++) {
    const node = tree.node(index);
    for (let child = node.firstChild; child >= 0 && child < task.first; child = tree.node(child).nextSibling) {
      awaitFinished(tree.node(child), tree.sweeps);
    }
    openFront<T>(front, node);
    eliminateFront<T>(front, board);
    if (node.parent >= task.last) markFinished(node, tree.sweeps);
    if ((index & 15) === 0) heartbeat();
  }
}

function factorAs<T extends number>(member: i32, front: Front, schedule: Schedule, board: Board): void {
  for (let place = schedule.claim(); place < schedule.count; place = schedule.claim()) {
    if (!schedule.queued(place).top) factorTask<T>(front, schedule.queued(place), null);
  }
  if (member > 0) {
    for (let looks = 0, done = 0; done !== CLOSED; looks = done > 0 ? 0 : looks + 1) {
      done = help<T>(front, board);
      stall(looks);
    }
    return;
  }
  for (let index = 0; index < schedule.count; index++) {
    if (schedule.task(index).top) factorTask<T>(front, schedule.task(index), board.threads > 1 ? board : null);
  }
  close(board);
}

export function startFactorization(
  factor: Factor,
  source: Source,
  schedule: Schedule,
  board: Board,
  threads: i32,
): void {
  board.threads = threads;
  factor.scale = source.scale;
  factor.tree.sweeps++;
  schedule.cursor = 0;
  board.unclaimed = 0;
}

/** A team kernel. Member m's memory is at `members` + m·`stride`. */
export function factorTree(member: i32, members: usize, stride: usize, schedule: Schedule, board: Board): void {
  const front = changetype<Front>(members + <usize>member * stride);
  if (front.factor.single) factorAs<f32>(member, front, schedule, board);
  else factorAs<f64>(member, front, schedule, board);
}

export function perturbedPivotsOf(front: Front): i32 {
  return front.perturbedPivots;
}

export function negativePivotsOf(front: Front): i32 {
  return front.negativePivots;
}
