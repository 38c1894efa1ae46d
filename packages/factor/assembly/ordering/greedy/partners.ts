// Earlier multipliers use up part of what the primal unknowns give to the pivot of a multiplier. So a multiplier waits
// until a strongly coupled partner has been eliminated, and one of its own if it can: two that share their only
// partner leave a tiny pivot to the second.
//
// Partners are not enough where a subdomain holds all the multipliers of its primal unknowns, as with discontinuous
// pressures. That is an enclosed flow, which leaves the constant pressure undetermined. So the last waiting multiplier
// of an element waits on, until it meets another. A slack, which occurs in one constraint alone, ends that wait too.

import { Ints, NONE, release, scratchTop, take, takeFilled, takeRecord } from "../../symbolic/memory";
import { diagonalExcess, isSafePivot, STRONG } from "../graph/couplings";
import { Graph } from "../graph/graph";
import { Groups } from "../graph/groups";
import { Pattern } from "../graph/pattern";
import { QuotientGraph, WAITING } from "./quotient-graph";

// The states of a primal unknown.
const LATER = 0;
const FREE = 1;
const TAKEN = 2;
const DENSE = 3;

/** The lowest bit of a coupling's strength marks a slack. */
const SLACK = 1;

@unmanaged
export class Partners {
  A: Pattern;
  groups: Groups;
  /** The vertices from this one on are multipliers, one each. */
  firstMultiplier: i32;
  /** [primals] */
  state: Ints;
  /** The strong couplings of multiplier vertex firstMultiplier + k are from start[k] to start[k + 1] − 1. */
  start: Ints;
  /** Pairs: a primal unknown, and the bits of an f32 that is the strength of the coupling. */
  couplings: Ints;
  /** Like `start`: whether one of those couplings is to a slack. */
  hasSlack: Ints;
  /** How many multipliers wait. */
  waiting: i32;

  // @inline
  setState(v: i32, state: i32): void {
    if (v >= this.firstMultiplier) return;
    const groups = this.groups;
    for (let q = groups.firstMember[v]; u32(q) < u32(this.A.primals); q = groups.nextMember[q]) {
      this.state[q] = state + (i32(state === FREE) & groups.reserved[q]);
    }
  }
}

/** The largest coupling of multiplier p to the dense primal unknowns, or to the others. */
function largestCoupling(partners: Partners, p: i32, dense: bool): f64 {
  const A = partners.A;
  const state = partners.state;
  let largest = f64x2.splat(0);
  for (let k = A.rowStart[p], end = k + A.primalLength(p); k < end; k++) {
    // `pmax` has no branch, and passes over a NaN.
    if ((state[A.column[k]] === DENSE) === dense) largest = f64x2.pmax(largest, f64x2.splat(abs(A.value[k])));
  }
  return f64x2.extract_lane(largest, 0);
}

// @inline
function isSlack(A: Pattern, q: i32): bool {
  return A.length(q) < 2 || A.row(q)[A.length(q) - 2] < A.primals;
}

/** Appends the couplings of p that exceed `strong` to those from `at` on, and returns their end. */
function listPartners(partners: Partners, p: i32, largest: f64, strong: f64, at: i32): i32 {
  const A = partners.A;
  const couplings = partners.couplings;
  for (let k = A.rowStart[p], end = k + A.primalLength(p); k < end; k++) {
    const q = A.column[k];
    const size = abs(A.value[k]);
    if (!(size > strong) || partners.state[q] === DENSE) continue;
    couplings[at++] = q;
    couplings[at++] = (reinterpret<i32>(f32(size / largest)) & ~SLACK) | i32(isSlack(A, q));
  }
  return at;
}

/**
 * Makes multiplier vertex v wait, unless it needs no partner or has none to wait for. Returns true if instead it has
 * been set aside with its dense partners.
 */
export function holdMultiplier(partners: Partners, graph: QuotientGraph, v: i32, anyDense: bool, hasRoom: bool): bool {
  const A = partners.A;
  const p = partners.groups.firstMember[v];
  const start = partners.start.from(v - partners.firstMultiplier);
  start[1] = start[0];
  if (graph.weight[v] === 0 || isSafePivot(A, p, diagonalExcess(A, p))) return false;
  const largest = largestCoupling(partners, p, false);
  const dense = anyDense ? largestCoupling(partners, p, true) : 0;
  const leansOnDense = largest <= STRONG * dense;
  if (leansOnDense && hasRoom && dense > 0) {
    graph.remaining -= graph.weight[v];
    graph.weight[v] = 0;
    return true;
  }
  start[1] = listPartners(partners, p, largest, STRONG * (leansOnDense ? largest : max(largest, dense)), start[0]);
  let slack = 0;
  for (let k = start[0]; k < start[1]; k += 2) slack |= partners.couplings[k + 1] & SLACK;
  partners.hasSlack[v - partners.firstMultiplier] = slack;
  if (start[1] > start[0]) {
    graph.stage[v] += WAITING;
    partners.waiting++;
  }
  return false;
}

/**
 * Dense vertices come with weight 0 in the graph. A multiplier that has only dense partners is set aside with them.
 * As all such multipliers fill in completely, their number is limited to that of the dense primal unknowns plus
 * the degree of a dense vertex. Scratch: two words for each unknown, and two for each entry of a multiplier's row.
 */
export function holdMultipliers(A: Pattern, groups: Groups, graph: QuotientGraph, source: Graph): Partners {
  const partners = takeRecord<Partners>();
  const first = countPrimalVertices(A, groups, source.size);
  partners.A = A;
  partners.groups = groups;
  partners.firstMultiplier = first;
  partners.waiting = 0;
  if (first === source.size) return partners;
  partners.state = takeFilled(A.primals, LATER);
  partners.start = takeFilled(source.size - first + 1, 0);
  partners.hasSlack = take(source.size - first);
  let room = 0;
  for (let v = 0; v < first; v++) {
    if (graph.weight[v] > 0) continue;
    partners.setState(v, DENSE);
    room += source.weight[v];
  }
  const anyDense = room > 0;
  if (anyDense) room += source.denseDegree();
  const top = scratchTop();
  partners.couplings = take(2 * (A.rowStart[A.size] - A.rowStart[A.primals]));
  for (let v = first; v < source.size; v++) room -= i32(holdMultiplier(partners, graph, v, anyDense, room > 0));
  release(top);
  take(partners.start[source.size - first]);
  return partners;
}

function countPrimalVertices(A: Pattern, groups: Groups, vertices: i32): i32 {
  let count = vertices;
  while (count > 0 && groups.firstMember[count - 1] >= A.primals) count--;
  return count;
}

/**
 * Takes the strongest free partner of multiplier vertex v. Without one, v may go only if there is none to wait for
 * either. The last one waiting in its element may take nothing but a slack.
 */
export function claimPartner(partners: Partners, v: i32, isLast: bool): bool {
  if (isLast && !partners.hasSlack[v - partners.firstMultiplier]) return false;
  const state = partners.state;
  const couplings = partners.couplings;
  const start = partners.start.from(v - partners.firstMultiplier);
  const needed = isLast ? SLACK : 0;
  let best = NONE;
  let strongest = 0;
  let waits = i32(isLast);
  for (let k = start[0], end = start[1]; k < end; k += 2) {
    const q = couplings[k];
    const strength = couplings[k + 1] & -(i32(state[q] === FREE) & i32((couplings[k + 1] & needed) === needed));
    waits |= i32(state[q] === LATER);
    best = select(q, best, strength > strongest);
    strongest = max(strength, strongest);
  }
  if (best === NONE) return !waits;
  state[best] = TAKEN;
  return true;
}

/** After the pivot and its followers have been eliminated, lets those of its neighbours go that no longer need to wait. */
export function releaseMultipliers(partners: Partners, graph: QuotientGraph, pivot: i32): void {
  partners.setState(pivot, FREE);
  for (let v = graph.nextMerged[pivot]; v !== pivot; v = graph.nextMerged[v]) partners.setState(v, FREE);
  const stage = graph.stage;
  const members = graph.nodes[pivot].list;
  const count = graph.nodes[pivot].length;
  for (let m = 0, waiting = graph.waitingNeighbours; m < count && waiting > 0; m++) {
    const v = members[m];
    if (stage[v] < WAITING || !claimPartner(partners, v, waiting === 1)) continue;
    stage[v] = max(stage[v] - WAITING, graph.currentStage);
    waiting--;
    partners.waiting--;
  }
}
