// The pivot of multiplier p is its tiny diagonal entry plus about Σ a_pq² / a_qq over the primal unknowns q that
// precede it, less what earlier multipliers have used up. So a multiplier waits until a strongly coupled partner has
// been eliminated, and one of its own if it can: two that share their only partner leave a tiny pivot to the second.
//
// Partners are not enough where a subdomain holds all the multipliers of its primal unknowns, as with discontinuous
// pressures. That is an enclosed flow, which leaves the constant pressure undetermined. So the last waiting multiplier
// of an element waits on, until it meets another.

import { Ints, NONE, Reals, takeFilled, takeReals, takeRecord } from "../../symbolic/memory";
import { Groups } from "../graph/edges";
import { Graph } from "../graph/graph";
import { Pattern } from "../graph/pattern";
import { QuotientGraph, WAITING } from "./quotient-graph";

/** A coupling is strong if it exceeds this fraction of the multiplier's largest. */
const STRONG: f64 = 0.2;

// The states of a primal unknown.
const LATER = 0;
const FREE = 1;
const TAKEN = 2;
const DENSE = 3;
const STATES = 4;

@unmanaged
export class Partners {
  A: Pattern;
  groups: Groups;
  /** The multipliers are the vertices from this one on, one each. */
  firstMultiplier: i32;
  /** [primals] */
  state: Ints;
  /** [STATES]: the strongest coupling of one multiplier to an unknown in each state. */
  strongest: Reals;
  /** How many multipliers wait. */
  waiting: i32;

  // @inline
  setState(v: i32, state: i32): void {
    if (v >= this.firstMultiplier) return;
    for (let q = this.groups.firstMember[v]; q !== NONE; q = this.groups.nextMember[q]) this.state[q] = state;
  }

  // @inline
  multiplierOf(v: i32): i32 {
    return this.A.primals + v - this.firstMultiplier;
  }
}

/** Fills `strongest` for multiplier p, and returns its largest coupling to an unknown that is not dense. */
function measureCouplings(partners: Partners, p: i32): f64 {
  const A = partners.A;
  const state = partners.state;
  // One lane for each state, so that no branch depends on it. `pmax` passes over a NaN.
  let low = f64x2.splat(0);
  let high = f64x2.splat(0);
  for (let k = A.rowStart[p], end = k + A.primalLength(p); k < end; k++) {
    const kind = i64x2.splat(state[A.column[k]]);
    const size = f64x2.splat(abs(A.value[k]));
    low = f64x2.pmax(low, v128.and(size, i64x2.eq(kind, i64x2(LATER, FREE))));
    high = f64x2.pmax(high, v128.and(size, i64x2.eq(kind, i64x2(TAKEN, DENSE))));
  }
  const strongest = partners.strongest;
  v128.store(changetype<usize>(strongest), low);
  v128.store(changetype<usize>(strongest), high, 16);
  return max(max(strongest[LATER], strongest[FREE]), strongest[TAKEN]);
}

/** Makes multiplier vertex v wait, unless it has no primal unknown to wait for. */
export function holdMultiplier(partners: Partners, graph: QuotientGraph, v: i32): void {
  const A = partners.A;
  const p = partners.multiplierOf(v);
  for (let k = A.rowStart[p]; k < A.rowStart[p + 1] && A.column[k] < A.primals; k++) {
    if (A.value[k] === 0 || partners.state[A.column[k]] === DENSE) continue;
    graph.stage[v] += WAITING;
    partners.waiting++;
    return;
  }
}

/**
 * Dense vertices come with weight 0 in the graph. A multiplier that has only dense partners is set aside with them.
 * As all such multipliers fill in completely, their number is limited to that of the dense primal unknowns plus
 * the degree of a dense vertex. Scratch: `primals` words.
 */
export function holdMultipliers(A: Pattern, groups: Groups, graph: QuotientGraph, source: Graph): Partners {
  const partners = takeRecord<Partners>();
  partners.A = A;
  partners.groups = groups;
  partners.firstMultiplier = source.size - (A.size - A.primals);
  partners.waiting = 0;
  if (A.primals === A.size) return partners;
  partners.strongest = takeReals(STATES);
  partners.state = takeFilled(A.primals, LATER);
  let room = 0;
  for (let v = 0; v < partners.firstMultiplier; v++) {
    if (graph.weight[v] > 0) continue;
    partners.setState(v, DENSE);
    room += source.weight[v];
  }
  if (room > 0) room += source.denseDegree();
  for (let v = partners.firstMultiplier; v < source.size; v++) {
    if (graph.weight[v] === 0) continue;
    if (room > 0 && measureCouplings(partners, partners.multiplierOf(v)) <= STRONG * partners.strongest[DENSE]) {
      graph.weight[v] = 0;
      room--;
    } else {
      holdMultiplier(partners, graph, v);
    }
  }
  return partners;
}

/** Takes the strongest free partner of p. Without one, p may go only if there is none to wait for either. */
export function claimPartner(partners: Partners, p: i32): bool {
  const A = partners.A;
  const state = partners.state;
  const strongest = partners.strongest;
  const largest = measureCouplings(partners, p);
  const strong = STRONG * (largest > STRONG * strongest[DENSE] ? max(largest, strongest[DENSE]) : largest);
  if (strongest[FREE] <= strong) return strongest[LATER] <= strong;
  let k = A.rowStart[p];
  while (abs(A.value[k]) !== strongest[FREE] || state[A.column[k]] !== FREE) k++;
  state[A.column[k]] = TAKEN;
  return true;
}

/** After the pivot and its followers have been eliminated, lets those of its neighbours go that no longer need to wait. */
export function releaseMultipliers(partners: Partners, graph: QuotientGraph, pivot: i32): void {
  partners.setState(pivot, FREE);
  for (let v = graph.nextMerged[pivot]; v !== pivot; v = graph.nextMerged[v]) partners.setState(v, FREE);
  const stage = graph.stage;
  const members = graph.nodes[pivot].list;
  const count = graph.nodes[pivot].length;
  for (let m = 0, waiting = graph.waitingNeighbours; m < count && waiting > 1; m++) {
    const v = members[m];
    if (stage[v] < WAITING || !claimPartner(partners, partners.multiplierOf(v))) continue;
    stage[v] = max(stage[v] - WAITING, graph.currentStage);
    waiting--;
    partners.waiting--;
  }
}
