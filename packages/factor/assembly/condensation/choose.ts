// A leaf is an unknown that minimum degree would eliminate at once: its row is short, and no longer than that of any
// neighbour. No two leaves are coupled.
import { Pattern } from "../ordering/graph/pattern";
import { Ints } from "../symbolic/memory";

/** A longer row is better served by a dense front. */
const LONGEST_ROW = 48;
/**
 * The least scaled diagonal entry of a multiplier that goes before its primal unknowns. The growth that this allows
 * leaves ten digits, as leaves are eliminated in double precision.
 */
const LEAST_MULTIPLIER_PIVOT: f32 = 1e-6;

// The states of an unknown, which start as 0.
const LEAF = 1;
const NEIGHBOUR = 2;

// @inline
function mayBeLeaf(A: Pattern, i: i32, state: Ints): bool {
  const length = A.length(i);
  if (length > LONGEST_ROW) return false;
  for (let k = A.rowStart[i], end = k + length; k < end; k++) {
    const j = A.column[k];
    if ((state[j] === LEAF || A.length(j) < length) && A.counts(k)) return false;
  }
  return true;
}

/** Marks the leaves among rows `first` to `last` − 1, and returns how many. `diagonal` is the scaled one, as f32. */
export function chooseLeaves(first: i32, last: i32, A: Pattern, diagonal: usize, state: Ints): i32 {
  let count = 0;
  for (let i = first; i < last; i++) {
    const pivot = load<f32>(diagonal + (usize(i) << 2));
    if (state[i] !== 0 || !(pivot > (i < A.primals ? 0 : LEAST_MULTIPLIER_PIVOT)) || !mayBeLeaf(A, i, state)) continue;
    for (let k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) if (A.counts(k)) state[A.column[k]] = NEIGHBOUR;
    state[i] = LEAF;
    count++;
  }
  return count;
}

/** Turns the states into the `place` of a Split, and fills its `order`. Returns the entries in the rows of the leaves. */
export function numberLeaves(A: Pattern, leafCount: i32, place: Ints, order: Ints): i32 {
  let entries = 0;
  for (let i = 0, leaves = 0; i < A.size; i++) {
    const isLeaf = place[i] === LEAF;
    place[i] = isLeaf ? ~leaves : i - leaves;
    order[isLeaf ? leaves : leafCount + i - leaves] = i;
    entries += A.length(i) & -i32(isLeaf);
    leaves += i32(isLeaf);
  }
  return entries;
}
