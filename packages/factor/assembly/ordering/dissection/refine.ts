// Fiduccia-Mattheyses refinement of a vertex separator. A pass moves separator vertices into one half only, which
// draws their neighbours in the other half into the separator (Ashcraft and Liu, 1994), and keeps its best prefix.
import { fill, Ints, release, scratchTop, take, takeRecord } from "../../symbolic/memory";
import { GainHeap } from "./heap";
import { FIRST, Level, SECOND, SEPARATOR } from "./level";

/** A pass ends once its cost is this many times the best, and the growing half is the larger. */
const HOPELESS: f64 = 1.5;
const MOST_PASSES = 12;
/** A pass ends after so many moves without gain. Shifting a whole layer of a long separator is left to the minimum cut. */
const MOST_VAIN_MOVES = 50;

/** The weight of a separator, with a penalty that grows without bound as one half vanishes. */
// @inline
export function separatorCost(first: f64, second: f64, separator: f64): f64 {
  const imbalance = ((first - second) * (first - second)) / (4 * first * second);
  return first > 0 && second > 0 ? separator * (1 + imbalance) : Infinity;
}

@unmanaged
export class Refinement {
  level: Level;
  side: Ints;
  /** [3]: the weight on each side. */
  weights: Ints;
  heap: GainHeap;
  /** The vertices that changed sides in this pass, in order. */
  log: Ints;
  logged: i32;

  // @inline
  cost(): f64 {
    return separatorCost(this.weights[FIRST], this.weights[SECOND], this.weights[SEPARATOR]);
  }

  // @inline
  place(v: i32, side: i32): void {
    const weight = this.level.weight[v];
    this.weights[this.side[v]] -= weight;
    this.weights[side] += weight;
    this.side[v] = side;
  }
}

/**
 * Queues separator vertex v. Moving it gains its own weight less that of its neighbours in `source`, so if v has just
 * arrived from there, its neighbours in the separator gain too.
 */
export function offerMove(state: Refinement, v: i32, source: i32, arrived: bool): void {
  const level = state.level;
  const side = state.side;
  const weight = level.weight;
  const neighbours = level.neighbours(v);
  let gain = weight[v];
  for (let k = 0, degree = level.degree(v); k < degree; k++) {
    const w = neighbours[k];
    gain -= weight[w] & -i32(side[w] === source);
    if (arrived && side[w] === SEPARATOR) state.heap.raise(w, weight[v]);
  }
  state.heap.push(v, gain);
}

/** Moves the best vertex of the separator to the half `target`. */
export function moveBest(state: Refinement, target: i32): void {
  const level = state.level;
  const source = 1 - target;
  const v = state.heap.pop();
  const neighbours = level.neighbours(v);
  state.place(v, target);
  state.log[state.logged++] = v;
  for (let k = 0, degree = level.degree(v); k < degree; k++) {
    const w = neighbours[k];
    if (state.side[w] !== source) continue;
    state.place(w, SEPARATOR);
    state.log[state.logged++] = w;
    offerMove(state, w, source, true);
  }
}

/** One pass that grows the half `target`. Returns whether the cost fell. */
export function growHalf(state: Refinement, target: i32): bool {
  const side = state.side;
  const weights = state.weights;
  state.heap.count = state.logged = 0;
  for (let v = 0; v < state.level.size; v++) if (side[v] === SEPARATOR) offerMove(state, v, 1 - target, false);
  const patience = min(state.heap.count + 20, MOST_VAIN_MOVES);
  let best = state.cost();
  let bestLogged = 0;
  for (let vain = 0; state.heap.count > 0 && vain < patience; vain++) {
    moveBest(state, target);
    const cost = state.cost();
    if (cost < best) {
      best = cost;
      bestLogged = state.logged;
      vain = 0;
    } else if (cost > HOPELESS * best && weights[target] > weights[1 - target]) {
      break;
    }
  }
  while (state.logged > bestLogged) {
    const v = state.log[--state.logged];
    state.place(v, side[v] === target ? SEPARATOR : 1 - target);
  }
  return bestLogged > 0;
}

/** Improves the separator until neither half can grow with profit, and returns its cost. Scratch: 5·size words. */
export function refine(level: Level, side: Ints): f64 {
  const top = scratchTop();
  const state = takeRecord<Refinement>();
  state.level = level;
  state.side = side;
  state.weights = take(3);
  state.heap = GainHeap.create(level.size);
  state.log = take(2 * level.size);
  fill(state.weights, 3, 0);
  for (let v = 0; v < level.size; v++) state.weights[side[v]] += level.weight[v];
  let target = state.weights[FIRST] <= state.weights[SECOND] ? FIRST : SECOND;
  for (let pass = 0; pass < MOST_PASSES && (growHalf(state, target) || pass === 0); pass++) target = 1 - target;
  const cost = state.cost();
  release(top);
  return cost;
}
