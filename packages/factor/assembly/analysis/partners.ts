// The pivot of multiplier p is its small diagonal entry plus about Σ a_pq² / a_qq over the primal unknowns q that
// precede it, less what earlier multipliers have used up. So each multiplier needs a strongly coupled partner in
// front of it, and one of its own: two that share their only partner leave a tiny pivot to the second.
import { Ints, invert, NONE, Reals, take, takeFilled } from "./memory";

/** A coupling is strong if it is at least this fraction of the multiplier's largest. */
const STRONG: f64 = 0.2;

@unmanaged
class Matching {
  rowStart: Ints;
  column: Ints;
  value: Reals;
  primals: i32;
  vertexOf: Ints;
  /** The step of each vertex. */
  position: Ints;
  /** The multiplier that each primal unknown is the partner of. */
  owner: Ints;
}

// @inline
function strongThreshold(matching: Matching, p: i32): f64 {
  let largest: f64 = 0;
  for (let k = matching.rowStart[p]; k < matching.rowStart[p + 1] && matching.column[k] < matching.primals; k++) {
    const size = abs(matching.value[k]);
    if (size > largest) largest = size;
  }
  return max(STRONG * largest, f64.MIN_VALUE);
}

/** The strongly coupled primal unknown of p that is eliminated first, of the free ones or of all; or NONE. */
export function earliestPartner(matching: Matching, p: i32, free: bool): i32 {
  const threshold = strongThreshold(matching, p);
  let best = NONE;
  let bestStep = i32.MAX_VALUE;
  for (let k = matching.rowStart[p]; k < matching.rowStart[p + 1] && matching.column[k] < matching.primals; k++) {
    const q = matching.column[k];
    if (abs(matching.value[k]) < threshold || (free && matching.owner[q] !== NONE)) continue;
    const step = matching.position[matching.vertexOf[q]];
    if (step < bestStep) {
      best = q;
      bestStep = step;
    }
  }
  return best;
}

/**
 * Moves each multiplier that has no partner in front of it to just behind one. The multipliers are the unknowns
 * from `primals` on, and are the last vertices, one each. Scratch: primals + 4·vertices + 8 words.
 */
export function delayMultipliers(
  rowStart: Ints,
  column: Ints,
  value: Reals,
  size: i32,
  primals: i32,
  vertexOf: Ints,
  order: Ints,
): i32 {
  const vertices = vertexOf[size - 1] + 1;
  const firstMultiplier = vertexOf[primals];
  const matching = changetype<Matching>(take(offsetof<Matching>() >> 2));
  matching.rowStart = rowStart;
  matching.column = column;
  matching.value = value;
  matching.primals = primals;
  matching.vertexOf = vertexOf;
  matching.position = take(vertices);
  matching.owner = takeFilled(primals, NONE);
  invert(order, vertices, matching.position);
  // waiting[v] is the next vertex in the chain of those that follow v.
  const waiting = takeFilled(vertices, NONE);
  let delayed = 0;
  for (let k = 0, placed = 0; k < vertices; k++) {
    const v = order[k];
    if (v >= firstMultiplier) {
      const p = primals + v - firstMultiplier;
      let q = earliestPartner(matching, p, true);
      if (q !== NONE) matching.owner[q] = p;
      else q = earliestPartner(matching, p, false);
      if (q !== NONE && matching.position[vertexOf[q]] > k) {
        waiting[v] = waiting[vertexOf[q]];
        waiting[vertexOf[q]] = v;
        delayed++;
        continue;
      }
    }
    for (let w = v; w !== NONE; w = waiting[w]) order[placed++] = w;
  }
  return delayed;
}
