// Coarsening by heavy-edge matching (Karypis and Kumar, 1998).
import { copy, Ints, NONE, release, scratchTop, take, takeFilled, takeRecord } from "../../symbolic/memory";
import { Level, randomBelow } from "./level";

/** Vertices are visited at random within this distance of their numbers, which keeps their edges in cache. */
const SHUFFLE_WINDOW = 64;

/** The unmatched neighbour that v is most tightly bound to for its weight, or v itself. */
export function findMate(level: Level, v: i32, mate: Ints, heaviest: i32): i32 {
  const adjacent = level.adjacent;
  const weight = level.weight;
  const multiplicity = level.multiplicity;
  const room = heaviest - weight[v];
  let best = v;
  let bestRating = 0;
  for (let k = level.start[v], end = level.start[v + 1]; k < end; k++) {
    const w = adjacent[k];
    const edges = changetype<usize>(multiplicity) === 0 ? f32(1) : f32(multiplicity[k]);
    // The bits of a positive number rise with it, and can be compared without a branch.
    const isFree = i32(mate[w] === NONE) & i32(weight[w] <= room);
    const rating = reinterpret<i32>((edges * edges) / f32(weight[w])) & -isFree;
    const better = (bestRating - rating) >> 31;
    best ^= (best ^ w) & better;
    bestRating ^= (bestRating ^ rating) & better;
  }
  return best;
}

/** Adds the edges of v to its coarse vertex, whose list begins at `from` and so far ends at `count`. */
export function mergeEdges(fine: Level, v: i32, coarseOf: Ints, coarse: Level, slot: Ints, from: i32, count: i32): i32 {
  const adjacent = fine.adjacent;
  const multiplicity = fine.multiplicity;
  const coarseAdjacent = coarse.adjacent;
  const sum = coarse.multiplicity;
  const own = coarseOf[v];
  for (let k = fine.start[v], end = fine.start[v + 1]; k < end; k++) {
    const w = coarseOf[adjacent[k]];
    if (w === own) continue;
    const isNew = slot[w] < from;
    const at = select(count, slot[w], isNew);
    sum[count] = 0;
    sum[at] += changetype<usize>(multiplicity) === 0 ? 1 : multiplicity[k];
    coarseAdjacent[at] = w;
    slot[w] = at;
    count += i32(isNew);
  }
  return count;
}

/** The scratch that `coarsen` may take, in words. */
export function coarseningWords(fine: Level): usize {
  return usize(fine.size) * 5 + usize(fine.start[fine.size]) * 2 + 64;
}

/** Contracts pairs of vertices, visited at random, that together weigh at most `heaviest`. */
export function coarsen(fine: Level, heaviest: i32, coarseOf: Ints): Level {
  const size = fine.size;
  const coarse = takeRecord<Level>();
  const mate = takeFilled(size, NONE);
  const slot = take(size);
  const visit = slot;
  for (let k = 0; k < size; k++) {
    const other = k - randomBelow(min(k + 1, SHUFFLE_WINDOW));
    visit[k] = visit[other];
    visit[other] = k;
  }
  let pairs = 0;
  for (let k = 0; k < size; k++) {
    const v = visit[k];
    if (mate[v] !== NONE) continue;
    mate[v] = findMate(fine, v, mate, heaviest);
    mate[mate[v]] = v;
  }
  for (let v = 0; v < size; v++) {
    if (mate[v] >= v) coarseOf[v] = coarseOf[mate[v]] = pairs++;
    slot[v] = NONE;
  }

  coarse.size = pairs;
  coarse.totalWeight = fine.totalWeight;
  coarse.start = take(pairs + 1);
  coarse.weight = take(pairs);
  coarse.adjacent = take(fine.start[size] + 1);
  coarse.multiplicity = take(fine.start[size] + 1);
  let count = 0;
  for (let v = 0; v < size; v++) {
    const w = mate[v];
    if (w < v) continue;
    const from = count;
    coarse.start[coarseOf[v]] = from;
    coarse.weight[coarseOf[v]] = fine.weight[v] + (w === v ? 0 : fine.weight[w]);
    count = mergeEdges(fine, v, coarseOf, coarse, slot, from, count);
    if (w !== v) count = mergeEdges(fine, w, coarseOf, coarse, slot, from, count);
  }
  coarse.start[pairs] = count;
  // Give back the room that merged edges did not need.
  const multiplicity = coarse.multiplicity;
  release(changetype<usize>(coarse.adjacent));
  take(count);
  coarse.multiplicity = take(fine.start[size] + 1 + i32((changetype<usize>(multiplicity) - scratchTop()) >> 2));
  copy(coarse.multiplicity, multiplicity, count);
  release(changetype<usize>(coarse.multiplicity));
  take(count);
  return coarse;
}
