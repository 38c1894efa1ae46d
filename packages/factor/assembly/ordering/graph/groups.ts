// Graph compression: unknowns that are best eliminated together become one vertex. Any grouping gives a correct
// structure, because a vertex gets the edges of all its members; only the fill depends on the choice.
import { Ints, NONE, takeFilled } from "../../symbolic/memory";
import { isShifted, Pattern } from "./pattern";

/** An earlier unknown that is coupled to i and has the same row pattern, or else i. */
export function findEqualRow(A: Pattern, i: i32, latest: Ints, mask: i32): i32 {
  const row = A.row(i);
  const length = A.length(i);
  if (length < 2) return i;
  // Three samples tell most rows apart without reading them, and keep nearby rows in nearby slots.
  const slot = (row[0] + row[length >> 1] + row[length - 1] + 61 * length) & mask;
  const j = latest[slot];
  if (j !== NONE && A.length(j) === length && isShifted(row, A.row(j), length, 0) && A.has(i, i) && A.has(i, j)) {
    return j;
  }
  latest[slot] = i;
  return i;
}

/**
 * Sets leader[i] ≤ i to an unknown that i is indistinguishable from. Multipliers lead themselves, so that each can
 * be moved behind its partner. Scratch: 2·primals + 1 words.
 */
export function findIndistinguishable(A: Pattern, leader: Ints): void {
  const slots = 1 << (32 - clz(A.primals));
  const latest = takeFilled(slots, NONE);
  for (let i = 0; i < A.primals; i++) leader[i] = findEqualRow(A, i, latest, slots - 1);
  for (let i = A.primals; i < A.size; i++) leader[i] = i;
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
