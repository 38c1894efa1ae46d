// Finds the multipliers by the rules of @spal/solvers' input/detect.ts, which gives their reasons.
// What one process does in a sweep over all rows is here a vote, or a few rounds among neighbours.
import type { Split } from "@spal/solvers";
import { LONGEST_STRIDE } from "@spal/solvers/engine";
import { indicesWhere, lengthsOf } from "../rows/rows";
import { bySkewCoupling } from "./detect-skew";
import { entriesOf, type GivenMatrix, isCoupled, mirrorEntries } from "./given-matrix";
import { hasNegligibleDiagonal, isDenseRow, NEGLIGIBLE } from "./row-rules";

export interface Detection {
  /** 1 for each own multiplier. */
  readonly flags: Uint8Array;
  readonly evidence: Split["evidence"];
}

const count = (flags: Uint8Array): number => flags.reduce((sum, flag) => sum + flag, 0);

/** The trailing block or the stride that agrees with the flags on every coupled row, if there is one. */
function regularLayout(given: GivenMatrix, flags: Uint8Array): Uint8Array | undefined {
  const { communicator, first: offset } = given.K.ownership;
  const ownFirst = flags.findIndex((flag, i) => flag === 1 && isCoupled(given, i));
  const first = communicator.min(ownFirst < 0 ? Infinity : offset + ownFirst);
  if (first === Infinity) return undefined;
  const ownGap = flags.findLastIndex((flag, i) => flag === 0 && offset + i < first);
  const afterGap = communicator.max(ownGap < 0 ? 0 : offset + ownGap + 1);
  for (let stride = 1; stride <= LONGEST_STRIDE; stride++) {
    const start = stride === 1 ? afterGap : first % stride;
    const flagAt = (i: number): number => Number(offset + i >= start && (offset + i - start) % stride === 0);
    const fits = flags.every((flag, i) => flag === flagAt(i) || !isCoupled(given, i));
    if (communicator.all(fits)) return flags.map((_, i) => flagAt(i));
  }
  return undefined;
}

const [PASSED_OVER, CHOSEN, OPEN] = [0, 1, 2];

/** From the last row up, chooses each candidate that touches none chosen before. A rank may wait for later ones. */
function chooseUntouching({ K, survey }: GivenMatrix, candidates: Uint8Array): Uint8Array {
  const { communicator, total } = K.ownership;
  const { rowStart, column, value } = K.local;
  const mean = communicator.total(column.length) / total;
  const dense = K.withGhosts(lengthsOf(K.local).map((length) => Number(isDenseRow(length, mean, total))));

  function decide(i: number, state: Float64Array): number {
    const least = NEGLIGIBLE * Math.abs(value[survey.strongest[i]]);
    let verdict = CHOSEN;
    for (
      let k = rowStart[i + 1] - 1;
      !dense[i] && k >= rowStart[i] && K.globalIndex(column[k]) > K.globalIndex(i);
      k--
    ) {
      if (state[column[k]] === PASSED_OVER || dense[column[k]] || !(Math.abs(value[k]) >= least)) continue;
      if (state[column[k]] === CHOSEN) return PASSED_OVER;
      verdict = OPEN;
    }
    return verdict;
  }

  const own = candidates.map((flag) => (flag ? OPEN : PASSED_OVER));
  while (!communicator.all(!own.includes(OPEN))) {
    const state = K.withGhosts(own);
    for (let i = own.length - 1; i >= 0; i--) if (own[i] === OPEN) own[i] = state[i] = decide(i, state);
  }
  return own;
}

function byZeroDiagonal(given: GivenMatrix): Uint8Array {
  const { communicator, first, count: rows, total } = given.K.ownership;
  const candidates = new Uint8Array(rows).map((_, i) => Number(hasNegligibleDiagonal(given.survey, i)));
  const chosen = chooseUntouching(given, candidates);
  const [offered, taken] = communicator.sum([count(candidates), count(chosen)]);
  const start = communicator.max(chosen.includes(0) ? first + chosen.lastIndexOf(0) + 1 : 0);
  return taken < offered && 2 * (total - start) > taken ? chosen.fill(0, 0, Math.max(start - first, 0)) : chosen;
}

/** Whether most of the flagged rows are coupled to the same unknowns as their columns. */
function isMirrored(given: GivenMatrix, flags: Uint8Array): boolean {
  const voters = indicesWhere(flags.length, (i) => flags[i] && isCoupled(given, i));
  const strongest = voters.map((i) => given.survey.strongest[i]);
  const mirrors = mirrorEntries(given, voters, strongest);
  const doubtful = voters.filter((_, q) => mirrors[q] === 0);
  const { row, position } = entriesOf(given, doubtful);
  const others = mirrorEntries(given, row, position);
  const against = doubtful.length - new Set(row.filter((_, q) => others[q] !== 0)).size;
  return given.K.ownership.communicator.total(voters.length - 2 * against) > 0;
}

export function detectMultipliers(given: GivenMatrix): Detection {
  const { communicator, count: rows } = given.K.ownership;
  const diagonal = given.survey.diagonal.subarray(0, rows);
  const candidates = byZeroDiagonal(given);
  const zeros = isMirrored(given, candidates) ? candidates : undefined;
  const signs = [0, 0, 0];
  for (let i = 0; i < rows; i++) if (isCoupled(given, i)) signs[Math.sign(diagonal[i]) + 1]++;
  const [negative, exactZeros, positive] = communicator.sum(signs);
  if (exactZeros === 0 && negative > 0 && positive > 0) {
    const withSign = (sign: number): Uint8Array => Uint8Array.from(diagonal, (entry) => Number(entry * sign >= 0));
    const readings = (negative <= positive ? [-1, 1] : [1, -1]).map(withSign);
    const holdsZeros = (flags: Uint8Array): boolean => communicator.all(!zeros?.some((flag, i) => flag > flags[i]));
    const flags = regularLayout(given, readings[0]) ?? regularLayout(given, readings[1]) ?? readings.find(holdsZeros);
    if (flags !== undefined) return { flags, evidence: "diagonal sign" };
  }
  const found = zeros ?? (exactZeros === 0 ? bySkewCoupling(given) : undefined);
  if (found === undefined) return { flags: candidates.fill(0), evidence: "none" };
  return { flags: regularLayout(given, found) ?? found, evidence: zeros ? "zero diagonal" : "skew coupling" };
}
