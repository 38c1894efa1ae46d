// Graph compression: unknowns that are best eliminated together become one vertex. Any grouping gives a correct
// structure, because a vertex gets the edges of all its members; only the fill depends on the choice.
import { Ints, NONE, takeFilled } from "./memory";

/** The first position in the ascending list whose value is at least `value`. */
// @inline
export function lowerBound(list: Ints, length: i32, value: i32): i32 {
  let low = 0;
  while (length > 0) {
    const half = length >> 1;
    const below = list[low + half] < value;
    low = select(low + half + 1, low, below);
    length = select(length - half - 1, half, below);
  }
  return low;
}

// @inline
export function contains(list: Ints, length: i32, value: i32): bool {
  const at = lowerBound(list, length, value);
  return at < length && list[at] === value;
}

/** Whether second[k] = first[k] + shift throughout. */
// @inline
export function isShifted(first: Ints, second: Ints, length: i32, shift: i32): bool {
  for (let k = 0; k < length; k++) if (second[k] - first[k] !== shift) return false;
  return true;
}

/** An earlier unknown that is coupled to i and has the same row pattern, or else i. */
export function findEqualRow(rowStart: Ints, column: Ints, i: i32, latest: Ints, mask: i32): i32 {
  const row = column.from(rowStart[i]);
  const length = rowStart[i + 1] - rowStart[i];
  if (length < 2) return i;
  // Three samples tell most rows apart without reading them, and keep nearby rows in nearby slots.
  const slot = (row[0] + row[length >> 1] + row[length - 1] + 61 * length) & mask;
  const j = latest[slot];
  if (j !== NONE && rowStart[j + 1] - rowStart[j] === length && isShifted(row, column.from(rowStart[j]), length, 0)) {
    if (contains(row, length, i) && contains(row, length, j)) return j;
  }
  latest[slot] = i;
  return i;
}

/**
 * Sets leader[i] ≤ i to an unknown that i is indistinguishable from, for the first `candidates` unknowns.
 * The others lead themselves. Scratch: 4·candidates + 2 words.
 */
export function findIndistinguishable(rowStart: Ints, column: Ints, size: i32, candidates: i32, leader: Ints): void {
  const slots = 1 << (33 - clz(candidates));
  const latest = takeFilled(slots, NONE);
  for (let i = 0; i < candidates; i++) leader[i] = findEqualRow(rowStart, column, i, latest, slots - 1);
  for (let i = candidates; i < size; i++) leader[i] = i;
}

/**
 * Turns `leader` into the vertex of each unknown, links the members of each vertex, and returns the number of
 * vertices. They are numbered in the order of their first members.
 */
export function numberGroups(size: i32, leader: Ints, firstMember: Ints, nextMember: Ints, weight: Ints): i32 {
  let vertices = 0;
  for (let i = 0; i < size; i++) {
    if (leader[i] === i) {
      firstMember[vertices] = i;
      nextMember[i] = NONE;
      weight[vertices] = 1;
      leader[i] = vertices++;
    } else {
      const v = leader[leader[i]];
      nextMember[i] = nextMember[firstMember[v]];
      nextMember[firstMember[v]] = i;
      weight[v]++;
      leader[i] = v;
    }
  }
  return vertices;
}
