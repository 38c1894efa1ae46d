// Reads a divided matrix as [G B; −Bᵀ C]: which unknowns are multipliers, and the sign to give each row.
import type { Multipliers } from "@spal/solvers";
import { isCoupled, readMultipliers } from "@spal/solvers/engine";
import type { DividedMatrix } from "../rows/divided-matrix";
import { countBelow, indicesWhere, strongestEntry } from "../rows/rows";

/** 1 for each own multiplier. Unless they are given, they are the unknowns with a zero diagonal entry. */
export function flagMultipliers({ ownership, local }: DividedMatrix, given: Multipliers | undefined): Uint8Array {
  if (given === undefined) return Uint8Array.from(local.diagonal(), (entry) => Number(entry === 0));
  return readMultipliers(given, ownership.total).slice(ownership.first, ownership.first + ownership.count);
}

/** Kⱼᵢ for each own row i and its local column j = partner[i], or 0 where that is −1. The owner of row j is asked. */
function mirrorEntries(K: DividedMatrix, partner: Int32Array): Float64Array {
  const { ownership, local, ghosts } = K;
  const { communicator, first, count } = ownership;
  const partnerOf = (i: number): number => K.globalIndex(partner[i]);
  const asking = indicesWhere(count, (i) => partner[i] >= 0).sort((a, b) => partnerOf(a) - partnerOf(b));
  const questions = ownership.byOwner(asking.map(partnerOf));
  const rows = communicator.exchange(questions);
  const columns = communicator.exchange({ ...questions, values: asking.map((i) => first + i) }).values;
  const found = Float64Array.from(columns, (index, k) => {
    const j = ownership.owns(index) ? index - first : count + countBelow(ghosts, index);
    return K.globalIndex(j) === index ? local.get(rows.values[k] - first, j) : 0;
  });
  const answers = communicator.exchange({ values: found, counts: rows.counts }).values;
  const mirrored = new Float64Array(count);
  for (let k = 0; k < asking.length; k++) mirrored[asking[k]] = answers[k];
  return mirrored;
}

/** The signs that give G a positive diagonal and make the coupling skew, by the rules that hold in one process. */
export function rowSigns(K: DividedMatrix, isMultiplier: Float64Array): Float64Array {
  const { local } = K;
  const diagonal = local.diagonal();
  const votes = [0, 0];
  for (let i = 0; i < local.rows; i++)
    if (!isMultiplier[i]) votes[isCoupled(local, i) ? 0 : 1] += Math.sign(diagonal[i]);
  const [coupled, uncoupled] = K.ownership.communicator.sum(votes);
  const primal = (coupled || uncoupled) < 0 ? -1 : 1;
  const isPrimal = isMultiplier.map((flag) => 1 - flag);
  const strongest = new Int32Array(local.rows).map((_, i) =>
    isMultiplier[i] ? strongestEntry(local, i, isPrimal) : -1,
  );
  const mirrored = mirrorEntries(
    K,
    strongest.map((k) => local.column[k] ?? -1),
  );
  return diagonal.map((entry, i) => {
    if (!isMultiplier[i]) return entry > 0 && !isCoupled(local, i) ? 1 : primal;
    const coupling = Math.sign(local.value[strongest[i]] ?? 0) * Math.sign(mirrored[i]);
    return -primal * coupling || Math.sign(entry) || primal;
  });
}
