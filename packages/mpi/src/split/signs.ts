import { indicesWhere, strongestEntry } from "../rows/rows";
import { type GivenMatrix, isCoupled, mirrorEntries } from "./given-matrix";

/**
 * The signs that give G a positive diagonal and make the coupling skew, by the rules that hold in one process.
 * `isMultiplier` has a flag for each local column.
 */
export function rowSigns(given: GivenMatrix, isMultiplier: Float64Array): Float64Array {
  const { local, ownership } = given.K;
  const diagonal = given.survey.diagonal.subarray(0, local.rows);
  const votes = [0, 0];
  for (let i = 0; i < local.rows; i++) {
    if (!isMultiplier[i]) votes[isCoupled(given, i) ? 0 : 1] += Math.sign(diagonal[i]);
  }
  const [coupled, uncoupled] = ownership.communicator.sum(votes);
  const primal = (coupled || uncoupled) < 0 ? -1 : 1;
  const signs = diagonal.map((entry, i) => (entry > 0 && !isCoupled(given, i) ? 1 : primal));

  const isPrimal = isMultiplier.map((flag) => 1 - flag);
  const multipliers = indicesWhere(local.rows, (i) => isMultiplier[i]);
  const strongest = multipliers.map((i) => strongestEntry(local, i, isPrimal));
  const mirrored = mirrorEntries(given, multipliers, strongest);
  multipliers.forEach((i, q) => {
    const coupling = Math.sign(local.value[strongest[q]] ?? 0) * Math.sign(mirrored[q]);
    signs[i] = -primal * coupling || Math.sign(diagonal[i]) || primal;
  });
  return signs;
}
