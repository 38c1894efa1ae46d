// Gives every array of every front its place, before any is allocated.
//
// A thread's contribution blocks live on two stacks that grow towards each other. A front uses the stack that its
// children do not, so it writes its block while it reads theirs, and nothing is ever moved.
import { entriesBeforeColumn, leadingDimension } from "@spal/kernels/assembly/dense/block-columns";
import { fours } from "@spal/kernels/assembly/dense/layout";
import { Schedule } from "./schedule";
import { factorEntriesOf, Node, numberAt, setNumber, stripsOf, Tree } from "./tree";

export enum Home {
  Rising = 0,
  Falling = 1,
  /** Added to either: the block outlives its task, so only the front's panels are on that stack. */
  Kept = 2,
}

/** Sizes in bytes, which may exceed the address space. JavaScript reads them in this order. */
@unmanaged
export class Sizes {
  keptBlocks: f64;
  /** The two stacks together, for the top of the tree and for any other task. */
  topStacks: f64;
  subtreeStacks: f64;
}

/** The numbers in one triangle of a front's contribution block. */
// @inline
export function blockEntriesOf(node: Node): i64 {
  return entriesBeforeColumn(4 * fours(node.borderSize), 4 * fours(node.borderSize), node.shift);
}

/** The numbers in one panel: the pivot columns, or the pivot rows, of a front before its elimination. */
// @inline
export function panelEntriesOf(node: Node): i64 {
  return entriesBeforeColumn(4 * stripsOf(node), 4 * fours(node.pivots), node.shift);
}

/** The numbers in the first block of a panel, which is the largest. */
// @inline
export function firstBlockEntriesOf(node: Node): i64 {
  return <i64>leadingDimension(4 * stripsOf(node), 0, node.shift) * min(1 << node.shift, 4 * fours(node.pivots));
}

/** The numbers that a front needs only while it is eliminated. `openFront` lays them out. */
function workEntriesOf(node: Node, symmetric: bool): i64 {
  const triangles = symmetric ? 1 : 2;
  const panels = triangles * panelEntriesOf(node);
  if (node.blocked) return panels + 2 * firstBlockEntriesOf(node);
  return panels + ((symmetric ? 1 : 0) + (node.memory > 0 ? triangles : 0)) * factorEntriesOf(node);
}

/** Plans the stacks of the top tasks, or of the others, and returns the most bytes that they hold at once. */
function planStacks(tree: Tree, schedule: Schedule, top: bool, numberBytes: i64, symmetric: bool, sizes: Sizes): f64 {
  const blockBytes = symmetric ? numberBytes : 2 * numberBytes;
  let rising: i64 = 0;
  let falling: i64 = 0;
  let peak: i64 = 0;
  for (let front = 0; front < tree.fronts; front++) {
    const node = tree.node(front);
    const task = schedule.task(node.task);
    if (task.top !== top) continue;
    const falls = node.home === Home.Falling;
    const block = blockEntriesOf(node) * blockBytes;
    const panels = workEntriesOf(node, symmetric) * numberBytes;
    if (!top && node.parent >= task.last) {
      node.home |= Home.Kept;
      node.blockOffset = <usize>(<i64>sizes.keptBlocks);
      sizes.keptBlocks += <f64>block;
    } else if (falls) {
      falling += block;
      node.blockOffset = <usize>falling;
    } else {
      node.blockOffset = <usize>rising;
      rising += block;
    }
    node.panelOffset = <usize>(falls ? falling + panels : rising);
    peak = max(peak, rising + falling + panels);
    for (let index = node.firstChild; index >= 0; index = tree.node(index).nextSibling) {
      const child = tree.node(index);
      if (child.home === Home.Rising) rising -= blockEntriesOf(child) * blockBytes;
      if (child.home === Home.Falling) falling -= blockEntriesOf(child) * blockBytes;
    }
  }
  return <f64>peak;
}

/**
 * Gives every front's strips their place. Those that take `leastBytes` or more in L go to further memories, which they
 * fill from `start` up to `capacity`. Returns how many these are. `ends` receives, as f64, the size of the heap's L and
 * then that of each further memory.
 */
export function placeStrips(
  tree: Tree,
  numberBytes: i32,
  symmetric: bool,
  leastBytes: f64,
  start: f64,
  capacity: f64,
  ends: usize,
): i32 {
  let memories = 0;
  store<f64>(ends, 0);
  for (let front = 0; front < tree.fronts; front++) {
    const node = tree.node(front);
    let length = <f64>(factorEntriesOf(node) * numberBytes);
    node.memory = 0;
    if (length >= leastBytes) {
      if (!symmetric) length *= 2;
      if (memories === 0 || numberAt<f64>(ends, memories) + length > capacity) setNumber<f64>(ends, ++memories, start);
      node.memory = memories;
    }
    const end = numberAt<f64>(ends, node.memory);
    node.factorOffset = <usize>(<i64>end);
    setNumber<f64>(ends, node.memory, end + length);
  }
  return memories;
}

/** Follows `makeSchedule` for the factorization, and `placeStrips`. */
export function planWorkspace(tree: Tree, schedule: Schedule, numberBytes: i32, symmetric: bool, sizes: Sizes): void {
  for (let front = tree.fronts - 1; front >= 0; front--) {
    const node = tree.node(front);
    node.home = node.parent < 0 ? Home.Rising : tree.node(node.parent).home ^ Home.Falling;
  }
  sizes.keptBlocks = 0;
  sizes.subtreeStacks = planStacks(tree, schedule, false, numberBytes, symmetric, sizes);
  sizes.topStacks = planStacks(tree, schedule, true, numberBytes, symmetric, sizes);
}

/** What a thread needs in each lane of a solve: a vector over the rows of a front, and the sums of its pivot rows. */
export function solveVectorBytes(tree: Tree, numberBytes: i32): f64 {
  return <f64>tree.largestOrder * numberBytes + 16 * <f64>tree.mostPivots;
}

/**
 * Follows `makeSchedule` for the solves, and returns how many numbers the updates of one right-hand side take.
 * Each task has a stack of its own, on which a front's update replaces those of its children.
 */
export function planUpdates(tree: Tree, schedule: Schedule): f64 {
  let total: i64 = 0;
  for (let index = 0; index < schedule.count; index++) {
    const task = schedule.task(index);
    let height = total;
    for (let front = task.first; front < task.last; front++) {
      const node = tree.node(front);
      for (let child = node.firstChild; child >= 0; child = tree.node(child).nextSibling) {
        if (child >= task.first) height -= 4 * fours(tree.node(child).borderSize);
      }
      node.updateOffset = <i32>height;
      height += 4 * fours(node.borderSize);
      total = max(total, height);
    }
  }
  return <f64>total;
}
