import type { ParallelMatrix } from "../rows/parallel-matrix";
import { strongestEntry } from "../rows/rows";
import type { Ordering } from "./bisection";

/**
 * Puts each primal unknown at the index of the multiplier that it is most strongly coupled to, which interleaves the
 * fields of a mesh that is numbered field by field. The parts keep the regularity of that numbering, and with it the
 * fastest product. An unknown with no multiplier, as on a Dirichlet boundary, stays with the one before it.
 */
export function byMultipliers(K: ParallelMatrix, isMultiplier: Float64Array): Ordering {
  const { communicator, count } = K.ownership;
  const place = new Int32Array(count).map((_, i) => {
    if (isMultiplier[i]) return K.globalIndex(i);
    const k = strongestEntry(K.local, i, isMultiplier);
    return k < 0 ? -1 : K.globalIndex(K.local.column[k]);
  });
  const isPlaced = (index: number): boolean => index >= 0;
  const lastPlaces = communicator.fromEach(place.findLast(isPlaced) ?? -1);
  let previous = lastPlaces.subarray(0, communicator.rank).findLast(isPlaced) ?? 0;
  for (let i = 0; i < count; i++) {
    if (isPlaced(place[i])) previous = place[i];
    else place[i] = previous;
  }
  return () => place;
}
