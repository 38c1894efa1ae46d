// Finds the multipliers of an assembled matrix. A wrong guess costs time, never correctness: the split only decides
// where ω is added and how the unknowns are ordered.
import { bySkewCoupling } from "./detect-skew";
import { entryAt, type RowSurvey, type Survey, UNCOUPLED } from "./survey";

/** The property of the matrix by which its multipliers were found. */
export type Evidence = "zero diagonal" | "diagonal sign" | "skew coupling" | "none";

export interface Detection {
  /** 1 for a multiplier. */
  readonly isMultiplier: Uint8Array;
  readonly evidence: Evidence;
}

/** A diagonal entry is negligible below this fraction of what its neighbours would add to it, Kᵢⱼ²/Kⱼⱼ. */
export const NEGLIGIBLE = 1e-6;
export const LONGEST_STRIDE = 8;
/** A dense row has this many times the average number of entries. */
const DENSE = 8;

export function hasNegligibleDiagonal({ K, diagonal, strongest }: RowSurvey, i: number): boolean {
  const own = Math.abs(diagonal[i]);
  if (own === 0) return true;
  const { rowStart, column, value } = K;
  if (strongest[i] === UNCOUPLED || own >= NEGLIGIBLE * Math.abs(value[strongest[i]])) return false;
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
    // Of two unknowns whose coupling dwarfs both diagonals, the one with the smaller diagonal is the multiplier.
    const entry = Math.abs(value[k]);
    if (own >= NEGLIGIBLE * entry) continue;
    const other = Math.abs(diagonal[column[k]]);
    if (other > own && own / entry < NEGLIGIBLE * (entry / other)) return true;
  }
  return false;
}

/** Whether the coupled rows that are flagged are just those among start, start + stride, … */
function fitsLayout({ strongest }: Survey, flags: Uint8Array, start: number, stride: number): boolean {
  for (let i = 0, next = start; i < flags.length; i++) {
    if (flags[i] !== +(i === next) && strongest[i] !== UNCOUPLED) return false;
    if (i === next) next += stride;
  }
  return true;
}

/**
 * The regular layout that agrees with the flags on every coupled row, if there is one: a trailing block or a
 * stride. It places the rows that say nothing themselves, such as that of a pinned pressure.
 */
function regularLayout(survey: Survey, flags: Uint8Array): Uint8Array | undefined {
  let first = flags.indexOf(1);
  while (first >= 0 && survey.strongest[first] === UNCOUPLED) first = flags.indexOf(1, first + 1);
  if (first < 0) return undefined;
  for (let stride = 1; stride <= LONGEST_STRIDE; stride++) {
    const start = stride === 1 ? flags.lastIndexOf(0, first) + 1 : first % stride;
    if (!fitsLayout(survey, flags, start, stride)) continue;
    const layout = new Uint8Array(flags.length);
    for (let i = start; i < layout.length; i += stride) layout[i] = 1;
    return layout;
  }
  return undefined;
}

/** A dense row, such as a mean-value constraint, touches the other multipliers without saying anything about them. */
export const isDenseRow = (length: number, mean: number, rows: number): boolean =>
  length > DENSE * mean && length * length > rows;

const isDense = ({ K: { rows, rowStart } }: Survey, i: number): boolean =>
  isDenseRow(rowStart[i + 1] - rowStart[i], rowStart[rows] / rows, rows);

function touchesChosen(survey: Survey, i: number, chosen: Uint8Array): boolean {
  const { rowStart, column, value } = survey.K;
  if (survey.strongest[i] === UNCOUPLED || isDense(survey, i)) return false;
  const least = NEGLIGIBLE * Math.abs(value[survey.strongest[i]]);
  // Rows are chosen from the last one up.
  for (let k = rowStart[i + 1] - 1, first = rowStart[i]; k >= first && column[k] > i; k--) {
    if (chosen[column[k]] === 1 && value[k] !== 0 && Math.abs(value[k]) >= least && !isDense(survey, column[k])) {
      return true;
    }
  }
  return false;
}

/** A singular G has zero diagonal entries too. The multipliers are those that are not coupled to one another. */
function byZeroDiagonal(survey: Survey): Uint8Array {
  const { rows } = survey.K;
  const chosen = new Uint8Array(rows);
  let [count, trailing, clash] = [0, 0, false];
  for (let i = rows - 1; i >= 0; i--) {
    if (!hasNegligibleDiagonal(survey, i)) continue;
    if (touchesChosen(survey, i, chosen)) {
      clash = true;
      continue;
    }
    chosen[i] = 1;
    if (++count === rows - i) trailing = count;
  }
  // With zeros on both sides, a trailing block that holds most of the candidates is the better reading.
  return clash && 2 * trailing > count ? chosen.fill(0, 0, rows - trailing) : chosen;
}

/** How many coupled rows have a diagonal entry that is negative, zero and positive. */
function countSigns({ diagonal, strongest }: Survey): Int32Array {
  const counts = new Int32Array(3);
  for (let i = 0; i < diagonal.length; i++) {
    counts[+(diagonal[i] >= 0) + +(diagonal[i] > 0)] += +(strongest[i] !== UNCOUPLED);
  }
  return counts;
}

function withSign({ diagonal }: Survey, sign: number): Uint8Array {
  const flags = new Uint8Array(diagonal.length);
  for (let i = 0; i < flags.length; i++) flags[i] = +(diagonal[i] * sign >= 0);
  return flags;
}

function hasMirroredEntry({ K, strongest }: Survey, i: number): boolean {
  const { rowStart, column, value } = K;
  if (entryAt(K, column[strongest[i]], i) !== 0) return true;
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
    if (column[k] !== i && value[k] !== 0 && entryAt(K, column[k], i) !== 0) return true;
  }
  return false;
}

/** Whether most of the flagged rows are coupled to the same unknowns as their columns, as −Bᵀ mirrors B. */
function mirrored(survey: Survey, flags: Uint8Array): boolean {
  let votes = 0;
  for (let i = 0; i < flags.length; i++) {
    if (flags[i] && survey.strongest[i] !== UNCOUPLED) votes += hasMirroredEntry(survey, i) ? 1 : -1;
  }
  return votes > 0;
}

export function detectMultipliers(survey: Survey): Detection {
  const candidates = byZeroDiagonal(survey);
  const zeros = mirrored(survey, candidates) ? candidates : undefined;
  // Exact zeros decide first, since an indefinite G mixes the signs. Tiny entries are weaker evidence than signs
  // that split the matrix cleanly: the G of an interior-point method has tiny entries too.
  const [negative, exactZeros, positive] = countSigns(survey);
  if (exactZeros === 0 && negative > 0 && positive > 0) {
    // In a quasi-definite matrix the two blocks have diagonals of opposite sign. The smaller is read first.
    const readings = (negative <= positive ? [-1, 1] : [1, -1]).map((sign) => withSign(survey, sign));
    const regular = regularLayout(survey, readings[0]) ?? regularLayout(survey, readings[1]);
    const holdsZeros = (flags: Uint8Array): boolean => zeros?.every((flag, i) => flag <= flags[i]) ?? true;
    const isMultiplier = regular ?? readings.find(holdsZeros);
    if (isMultiplier !== undefined) return { isMultiplier, evidence: "diagonal sign" };
  }
  const found = zeros ?? (exactZeros === 0 ? bySkewCoupling(survey) : undefined);
  if (found === undefined) return { isMultiplier: candidates.fill(0), evidence: "none" };
  return { isMultiplier: regularLayout(survey, found) ?? found, evidence: zeros ? "zero diagonal" : "skew coupling" };
}
