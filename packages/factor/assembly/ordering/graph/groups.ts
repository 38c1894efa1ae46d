// Graph compression: unknowns that are best eliminated together become one vertex. Any grouping gives a correct
// structure, because a vertex gets the edges of all its members; only the fill depends on the choice.
import { claim, fill, Ints, NONE, takeFilled } from "../../symbolic/memory";
import { isSafePivot, STRONG, strongestCoupling } from "./couplings";
import { isShifted, Pattern } from "./pattern";
import { findTwins } from "./twins";

/** The unknowns of each vertex, ascending. */
@unmanaged
export class Groups {
  vertexOf: Ints;
  firstMember: Ints;
  nextMember: Ints;
  /** By unknown: 1 for the partner of a multiplier of its own vertex. */
  reserved: Ints;
}

// @inline
function haveEqualRows(A: Pattern, i: i32, j: i32): bool {
  return A.length(i) === A.length(j) && isShifted(A.row(i), A.row(j), A.length(i), 0);
}

/** An earlier unknown that is coupled to i and has the same row pattern, or else i. */
export function findEqualRow(A: Pattern, i: i32, latest: Ints, mask: i32): i32 {
  const row = A.row(i);
  const length = A.length(i);
  if (length < 2 || A.isIsolated(i)) return i;
  // Three samples tell most rows apart without reading them, and keep nearby rows in nearby slots.
  const slot = (row[0] + row[length >> 1] + row[length - 1] + 61 * length) & mask;
  const j = latest[slot];
  if (j !== NONE && haveEqualRows(A, i, j) && A.has(i, i) && A.has(i, j)) return j;
  latest[slot] = i;
  return i;
}

/** Sets leader[i] ≤ i to an unknown that primal unknown i is indistinguishable from. Scratch: 2·primals + 1 words. */
function findIndistinguishable(A: Pattern, leader: Ints): void {
  const slots = 1 << (32 - clz(A.primals));
  const latest = takeFilled(slots, NONE);
  for (let i = 0; i < A.primals; i++) leader[i] = findEqualRow(A, i, latest, slots - 1);
}

/** A primal unknown with the row pattern of multiplier p, after which p has a good pivot; or else p. */
export function findHost(A: Pattern, p: i32, reserved: Ints): i32 {
  if (!A.has(p, p)) return p;
  const length = A.length(p);
  let best = NONE;
  for (let k = A.rowStart[p], end = k + A.primalLength(p); k < end; k++) {
    const q = A.column[k];
    if (A.length(q) !== length || (best !== NONE && !(abs(A.value[k]) > abs(A.value[best])))) continue;
    if (!reserved[q] && haveEqualRows(A, p, q) && !A.isIsolated(q)) best = k;
  }
  if (best === NONE) return p;
  const strongest = strongestCoupling(A, p);
  if (strongest === NONE) return p;
  const host = A.column[best];
  reserved[host] = i32(abs(A.value[best]) > STRONG * abs(A.value[strongest]));
  return reserved[host] || isSafePivot(A, p, A.diagonal(p)) ? host : p;
}

/**
 * Where all fields share their nodes, a multiplier joins the vertex of its node. The others lead themselves, so that
 * each can be moved behind its partner.
 */
function hostMultipliers(A: Pattern, leader: Ints, reserved: Ints): void {
  fill(reserved, A.primals, 0);
  for (let p = A.primals; p < A.size; p++) leader[p] = findHost(A, p, reserved);
}

/**
 * A team kernel that puts each unknown's leader in `vertexOf`. Thread 0 takes the primal unknowns, and whichever thread
 * gets the word `claimed` takes the multipliers. Scratch: 4·primals + 513 words.
 */
export function findLeaders(thread: i32, A: Pattern, groups: Groups, claimed: usize): void {
  if (thread === 0) {
    findIndistinguishable(A, groups.vertexOf);
    if (A.primals > 0 && A.primals < A.size) findTwins(A, groups.vertexOf);
  }
  if (claim(claimed)) hostMultipliers(A, groups.vertexOf, groups.reserved);
}

/**
 * Turns the leaders in `vertexOf` into vertices, links the members of each vertex, and returns the number of vertices.
 * They are numbered in the order of their first members.
 */
export function numberGroups(size: i32, groups: Groups, weight: Ints): i32 {
  const vertexOf = groups.vertexOf;
  const firstMember = groups.firstMember;
  let vertices = 0;
  for (let i = 0; i < size; i++) vertexOf[i] = vertexOf[i] === i ? vertices++ : vertexOf[vertexOf[i]];
  fill(firstMember, vertices, NONE);
  fill(weight, vertices, 0);
  for (let i = size - 1; i >= 0; i--) {
    const v = vertexOf[i];
    groups.nextMember[i] = firstMember[v];
    firstMember[v] = i;
    weight[v]++;
  }
  return vertices;
}
