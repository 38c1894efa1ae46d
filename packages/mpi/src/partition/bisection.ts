// Recursive bisection, with all the groups of one depth cut at once. A group is a range of ranks, named by its first,
// and the unknowns that are bound for them. It is put in order by a key, and cut where the weights balance.
import type { ParallelMatrix } from "../rows/parallel-matrix";
import { lengthsOf } from "../rows/rows";

/** Gives each own unknown a whole number from 0 by which to order it within its group. Ties go by index. */
export type Ordering = (group: Int32Array) => ArrayLike<number>;

/** What a row costs in a step beside its entries, counted in entries. */
const ROW_WEIGHT = 10;

/** The rank that each own unknown should go to. */
export function bisect({ ownership, local }: ParallelMatrix, ordering: Ordering): Int32Array {
  const { communicator, first, count, total } = ownership;
  const weight = lengthsOf(local).map((length) => length + ROW_WEIGHT);
  const group = new Int32Array(count);
  /** For each group, how many ranks it has. */
  const width = new Int32Array(communicator.size).fill(communicator.size, 0, 1);

  function weightsBelow(key: Float64Array, cut: Float64Array): Float64Array {
    const sums = new Float64Array(cut.length);
    for (let i = 0; i < count; i++) if (key[i] < cut[group[i]]) sums[group[i]] += weight[i];
    return communicator.sum(sums);
  }

  while (width.some((ranks) => ranks > 1)) {
    const key = Float64Array.from(ordering(group), (place, i) => place + (first + i) / total);
    const range = communicator.max(key.reduce((most, next) => Math.max(most, next), 0)) + 1;
    const lower = width.map((ranks) => Math.ceil(ranks / 2));
    const cut = new Float64Array(width.length).fill(range);
    const goal = weightsBelow(key, cut).map((sum, g) => (sum * lower[g]) / width[g]);
    // A binary search for each cut, down to the gap between two keys.
    for (let step = range / 2; step * total > 0.25; step /= 2) {
      const below = weightsBelow(key, cut);
      for (let g = 0; g < cut.length; g++) cut[g] += below[g] > goal[g] ? -step : step;
    }
    for (let i = 0; i < count; i++) if (width[group[i]] > 1 && key[i] >= cut[group[i]]) group[i] += lower[group[i]];
    for (let g = width.length - 1; g >= 0; g--) {
      if (width[g] > 1) [width[g], width[g + lower[g]]] = [lower[g], width[g] - lower[g]];
    }
  }
  return group;
}
