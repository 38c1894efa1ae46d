// With C ≠ 0 in the form [G B; −Bᵀ C], the diagonal does not tell the multipliers from the rest, but the coupling does:
// Kᵢⱼ = −Kⱼᵢ holds for every entry between the two kinds, and for hardly any within one. So entries that are not skew
// tie their unknowns into fields, and the skew entries between fields must then put these on two sides.
import { entryAt, type RowSurvey, type Survey, sampledRow, UNCOUPLED } from "./survey";

/** Entries that should mirror each other may differ by this fraction, as in a file with few digits. */
const MIRRORED = 1e-5;
/** An entry below this fraction of √(Kᵢᵢ·Kⱼⱼ) is what rounding in an assembly leaves of a zero. */
const NOISE = 1e-10;
/** A long matrix is searched only if one of this many rows has a skew entry. */
const WITNESSES = 500;

export const isSkew = (entry: number, mirror: number): boolean =>
  Math.abs(entry + mirror) <= MIRRORED * Math.abs(entry);

/** Whether an entry off the diagonal says anything. A Dirichlet column may have been left in place without its row. */
export function isTelling({ diagonal, strongest }: RowSurvey, i: number, j: number, entry: number): boolean {
  if (entry === 0 || i === j || strongest[j] === UNCOUPLED) return false;
  return Math.abs((entry / diagonal[i]) * (entry / diagonal[j])) > NOISE * NOISE;
}

/** Sets of unknowns, each of which knows for its members whether they are on the side of its root. */
export class Sides {
  /** 2·parent + (1 if the unknown is opposite its parent). */
  private readonly link: Int32Array;

  constructor(size: number) {
    this.link = new Int32Array(size);
    for (let i = 0; i < size; i++) this.link[i] = 2 * i;
  }

  /** 2·root + (1 if i is opposite the root). Halves the path on the way. */
  find(i: number): number {
    const { link } = this;
    let parity = 0;
    for (let at = i; ; at = link[at] >>> 1) {
      if (link[at] >>> 1 === at) return 2 * at + parity;
      link[at] = link[link[at] >>> 1] ^ (link[at] & 1);
      parity ^= link[at] & 1;
    }
  }

  /** Returns false if that contradicts what is known. The last unknown of a set is its root. */
  join(i: number, j: number, opposite: 0 | 1): boolean {
    const first = this.find(i);
    const second = this.find(j) ^ opposite;
    if (first >>> 1 === second >>> 1) return first === second;
    const earlier = Math.min(first, second);
    this.link[earlier >>> 1] = Math.max(first, second) ^ (earlier & 1);
    return true;
  }
}

function hasSkewEntry(survey: Survey, i: number): boolean {
  const { K } = survey;
  for (let k = K.rowStart[i]; k < K.rowStart[i + 1]; k++) {
    if (isTelling(survey, i, K.column[k], K.value[k]) && isSkew(K.value[k], entryAt(K, K.column[k], i))) return true;
  }
  return false;
}

function mayBeSkew(survey: Survey): boolean {
  const { rows } = survey.K;
  if (rows <= 10 * WITNESSES) return true;
  // A few multipliers escape a sample, but they tend to come last.
  for (let k = 1; k <= WITNESSES; k++) {
    if (hasSkewEntry(survey, sampledRow(k, rows)) || hasSkewEntry(survey, rows - k)) return true;
  }
  return false;
}

/** Joins row i to the unknowns that it is not skew with. next[j] walks along row j to the mirror images. */
function tieRow(survey: Survey, i: number, fields: Sides, next: Int32Array): void {
  const { rowStart, column, value } = survey.K;
  for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
    const j = column[k];
    if (!isTelling(survey, i, j, value[k])) continue;
    let at = next[j];
    while (at < rowStart[j + 1] - 1 && column[at] < i) at++;
    next[j] = at;
    if (column[at] !== i || !isSkew(value[k], value[at])) fields.join(i, j, 0);
  }
}

/** Puts the fields that row i has entries in opposite its own. Returns false if that cannot be. */
function opposeRow(survey: Survey, i: number, fieldOf: Int32Array, sides: Sides): boolean {
  const { rowStart, column, value } = survey.K;
  const own = fieldOf[i];
  for (let k = rowStart[i], end = rowStart[i + 1], last = own; k < end; k++) {
    const field = fieldOf[column[k]];
    if (field === own || field === last || !isTelling(survey, i, column[k], value[k])) continue;
    if (!sides.join(own, field, 1)) return false;
    last = field;
  }
  return true;
}

/** Flags the smaller side of each connected part, or of equal ones that which comes last. */
export function bySkewCoupling(survey: Survey): Uint8Array | undefined {
  if (!mayBeSkew(survey)) return undefined;
  const { rows, rowStart } = survey.K;
  const sides = new Sides(rows);
  const work = rowStart.slice(0, rows);
  for (let i = 0; i < rows; i++) tieRow(survey, i, sides, work);
  for (let i = 0; i < rows; i++) work[i] = sides.find(i) >>> 1;
  for (let i = 0; i < rows; i++) if (!opposeRow(survey, i, work, sides)) return undefined;
  const lead = work.fill(0);
  for (let i = 0; i < rows; i++) lead[sides.find(i) >>> 1] += sides.find(i) & 1 ? -1 : 1;
  const flags = new Uint8Array(rows);
  for (let i = 0; i < rows; i++) flags[i] = (sides.find(i) & 1) ^ +(lead[sides.find(i) >>> 1] <= 0);
  return flags.includes(1) ? flags : undefined;
}
