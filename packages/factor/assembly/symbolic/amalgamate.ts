// Relaxed supernodes (Ashcraft and Grimes, 1989): a child joins its parent's front when the zeros that this stores
// cost less than a front of its own.
import { Graph } from "../ordering/graph/graph";
import { overheadTime, zerosTime } from "./cost";
import { Ints, NONE, Reals, take, takeFilled, takeReals, takeRecord } from "./memory";

/** The elimination tree by step, and what is known so far about the front whose last step is k. */
@unmanaged
class Steps {
  border: Ints;
  pivots: Ints;
  zeros: Reals;
  firstChild: Ints;
  sibling: Ints;
  /** The step whose front took this one's, or the step itself. */
  joined: Ints;
}

/** Charging the earlier zeros of a growing front again stops a long chain at the size that is best for all of it. */
// @inline
function joinIfCheaper(steps: Steps, child: i32, k: i32, earlierZeros: f64): bool {
  const rows = steps.pivots[k] + steps.border[k];
  const added = (steps.pivots[child] as f64) * (rows - steps.border[child]);
  if (added > 0 && zerosTime(added + earlierZeros, rows) > overheadTime(steps.border[child])) return false;
  steps.joined[child] = k;
  steps.pivots[k] += steps.pivots[child];
  steps.zeros[k] += added + steps.zeros[child];
  return true;
}

/** Offers step k its children, first the one with the widest border, which adds the fewest zeros per pivot. */
export function joinChildren(steps: Steps, k: i32, above: i32, weight: i32): void {
  steps.pivots[k] = weight;
  steps.zeros[k] = 0;
  steps.joined[k] = k;
  for (let child = steps.firstChild[k]; child !== NONE; child = steps.sibling[child]) {
    joinIfCheaper(steps, child, k, steps.zeros[child]);
  }
  const widest = steps.firstChild[above];
  if (widest === NONE || steps.border[k] >= steps.border[widest]) {
    steps.sibling[k] = widest;
    steps.firstChild[above] = k;
  } else {
    steps.sibling[k] = steps.sibling[widest];
    steps.sibling[widest] = k;
  }
}

/**
 * Sets front[k] to the front of step k and returns how many there are. Every front has a higher number than its
 * children. `lastStep` gets the last step of each front, and `pivots` its unknowns. Scratch: 5·size + 1 words.
 */
export function amalgamate(
  graph: Graph,
  order: Ints,
  parent: Ints,
  count: Ints,
  front: Ints,
  lastStep: Ints,
  pivots: Ints,
): i32 {
  const size = graph.size;
  const steps = takeRecord<Steps>();
  steps.border = count;
  steps.pivots = pivots;
  steps.zeros = takeReals(size);
  steps.firstChild = takeFilled(size + 1, NONE).from(1);
  steps.sibling = take(size);
  steps.joined = take(size);
  for (let k = 0; k < size; k++) joinChildren(steps, k, parent[k], graph.weight[order[k]]);
  // Tiny roots, such as isolated unknowns, share fronts by the same rule.
  for (let root = steps.firstChild[NONE], host = NONE; root !== NONE; root = steps.sibling[root]) {
    if (host === NONE || !joinIfCheaper(steps, root, host, steps.zeros[host])) host = root;
  }
  let fronts = 0;
  for (let k = 0; k < size; k++) {
    if (steps.joined[k] !== k) continue;
    front[k] = fronts;
    lastStep[fronts] = k;
    pivots[fronts++] = pivots[k];
  }
  for (let k = size - 1; k >= 0; k--) front[k] = front[steps.joined[k]];
  return fronts;
}
