import type { ParallelMatrix } from "../rows/parallel-matrix";
import { strongestEntry } from "../rows/rows";
import { bisect } from "./bisection";
import { byDistance } from "./by-distance";
import { byMultipliers } from "./by-multipliers";

/** Parts that follow the numbering have the faster product, so others must cut at most this share of their entries. */
const CLEARLY_FEWER = 0.7;

/** Moves each multiplier to the rank of the primal unknown that it is most strongly coupled to. */
function joinMultipliers(K: ParallelMatrix, isMultiplier: Float64Array, rank: Int32Array): Int32Array {
  const rankOf = K.withGhosts(rank);
  const isPrimal = isMultiplier.map((flag) => 1 - flag);
  return rank.map((own, i) => {
    const k = isMultiplier[i] ? strongestEntry(K.local, i, isPrimal) : -1;
    return k < 0 ? own : rankOf[K.local.column[k]];
  });
}

/** The entries whose row and column would be on different ranks. */
function cutEntries(K: ParallelMatrix, rank: Int32Array): number {
  const { rowStart, column } = K.local;
  const rankOf = K.withGhosts(rank);
  let cut = 0;
  for (let i = 0; i < rank.length; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (rankOf[column[k]] !== rank[i]) cut++;
  }
  return K.ownership.communicator.total(cut);
}

/** The rank that each own row should go to. `isMultiplier` has a flag for each local column. */
export function partition(K: ParallelMatrix, isMultiplier: Float64Array): Int32Array {
  const [numbered, searched] = [byMultipliers(K, isMultiplier), byDistance(K)].map((ordering) =>
    joinMultipliers(K, isMultiplier, bisect(K, ordering)),
  );
  return cutEntries(K, searched) < CLEARLY_FEWER * cutEntries(K, numbered) ? searched : numbered;
}
