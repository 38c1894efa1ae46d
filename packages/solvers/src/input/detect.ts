// Finds the multipliers of an assembled matrix. A wrong guess costs time, never correctness: the split only decides
// where ω is added and how the unknowns are ordered.
import type { CsrMatrix } from "@spal/kernels";
import { isCoupled } from "./signs";

/** The property of the matrix by which its multipliers were found. */
export type Evidence = "zero diagonal" | "diagonal sign" | "skew coupling" | "none";

export interface Detection {
  /** 1 for a multiplier. */
  readonly isMultiplier: Uint8Array;
  readonly evidence: Evidence;
}

/** A diagonal entry is negligible below this fraction of what its neighbours would add to it, Kᵢⱼ²/Kⱼⱼ. */
const NEGLIGIBLE = 1e-6;
/** Entries that should mirror each other may differ by this fraction, as in a file with few digits. */
const MIRRORED = 1e-5;
const LONGEST_STRIDE = 8;
/** A dense row has this many times the average number of entries. */
const DENSE = 8;

type Test = (i: number) => boolean;

function mark(size: number, test: Test): Uint8Array {
  const flags = new Uint8Array(size);
  for (let i = 0; i < size; i++) if (test(i)) flags[i] = 1;
  return flags;
}

/** Whether any nonzero entry off the diagonal of row i, at position k and in column j, passes the test. */
function someEntry(K: CsrMatrix, i: number, test: (j: number, k: number) => boolean): boolean {
  for (let k = K.rowStart[i]; k < K.rowStart[i + 1]; k++) {
    if (K.column[k] !== i && K.value[k] !== 0 && test(K.column[k], k)) return true;
  }
  return false;
}

function hasNegligibleDiagonal(K: CsrMatrix, diagonal: Float64Array, i: number): boolean {
  const own = Math.abs(diagonal[i]);
  if (own === 0) return true;
  const { rowStart, column, value } = K;
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
    // Of two unknowns whose coupling dwarfs both diagonals, the one with the smaller diagonal is the multiplier.
    const entry = Math.abs(value[k]);
    if (own >= NEGLIGIBLE * entry) continue;
    const other = Math.abs(diagonal[column[k]]);
    if (other > own && own / entry < NEGLIGIBLE * (entry / other)) return true;
  }
  return false;
}

/**
 * The regular layout that agrees with the flags on every coupled row, if there is one: a trailing block or a
 * stride. It places the rows that say nothing themselves, such as that of a pinned pressure.
 */
function regularLayout(K: CsrMatrix, flags: Uint8Array): Uint8Array | undefined {
  const telling = (i: number): boolean => isCoupled(K, i);
  const first = flags.findIndex((flag, i) => flag === 1 && telling(i));
  if (first < 0) return undefined;
  let start = first;
  while (start > 0 && flags[start - 1]) start--;
  const layouts: Test[] = [(i) => i >= start];
  for (let stride = 2; stride <= LONGEST_STRIDE; stride++) layouts.push((i) => i % stride === first % stride);
  const fitting = layouts.find((layout) => flags.every((flag, i) => layout(i) === (flag === 1) || !telling(i)));
  return fitting && mark(K.rows, fitting);
}

/** A singular G has zero diagonal entries too. The multipliers are those that are not coupled to one another. */
function byZeroDiagonal(K: CsrMatrix, zero: Uint8Array): Uint8Array {
  const size = K.rows;
  const chosen = new Uint8Array(size);
  const lengthOf = (i: number): number => K.rowStart[i + 1] - K.rowStart[i];
  // A dense row, such as a mean-value constraint, touches the other multipliers without saying anything about them.
  const dense: Test = (i) => lengthOf(i) > DENSE * (K.entries / size) && lengthOf(i) ** 2 > size;
  const fits: Test = (i) => {
    if (zero[i] === 0) return false;
    if (dense(i)) return true;
    let largest = 0;
    for (let k = K.rowStart[i]; k < K.rowStart[i + 1]; k++) largest = Math.max(largest, Math.abs(K.value[k]));
    return !someEntry(K, i, (j, k) => chosen[j] === 1 && !dense(j) && Math.abs(K.value[k]) >= NEGLIGIBLE * largest);
  };
  let start = size;
  while (start > 0 && fits(start - 1)) chosen[--start] = 1;
  const trailing = chosen.slice();
  let clash = false;
  for (let i = start - 1; i >= 0; i--) {
    if (fits(i)) chosen[i] = 1;
    else clash ||= zero[i] === 1;
  }
  // With zeros on both sides, a trailing block that holds most of the candidates is the better reading.
  return clash && 2 * (size - start) > chosen.reduce((count, flag) => count + flag, 0) ? trailing : chosen;
}

/**
 * In a quasi-definite matrix the two blocks have diagonals of opposite sign. Returns both readings, the smaller set
 * of multipliers first, or none if the signs agree.
 */
function bySign(K: CsrMatrix, diagonal: Float64Array): Uint8Array[] {
  const count = (sign: number): number =>
    diagonal.reduce((sum, entry, i) => sum + Number(entry * sign > 0 && isCoupled(K, i)), 0);
  const negative = count(-1);
  const positive = negative > 0 ? count(1) : 0;
  if (positive === 0) return [];
  return (negative <= positive ? [-1, 1] : [1, -1]).map((sign) => mark(K.rows, (i) => diagonal[i] * sign >= 0));
}

/** Whether most of the flagged rows are coupled to the same unknowns as their columns, as −Bᵀ mirrors B. */
function mirrored(K: CsrMatrix, flags: Uint8Array): boolean {
  let votes = 0;
  for (let i = 0; i < K.rows; i++) {
    if (flags[i] && isCoupled(K, i)) votes += someEntry(K, i, (j) => K.get(j, i) !== 0) ? 1 : -1;
  }
  return votes > 0;
}

/** With C ≠ 0 in the skew form, the diagonal says nothing. Look for a regular layout whose coupling is skew. */
function bySkewCoupling(K: CsrMatrix): Uint8Array | undefined {
  const size = K.rows;
  const notSkew = (i: number, j: number, k: number): boolean =>
    Math.abs(K.value[k] + K.get(j, i)) > MIRRORED * Math.abs(K.value[k]);
  const isSkewSplit = (layout: Test): boolean => {
    let coupled = false;
    for (let i = size - 1; i >= 0; i--) {
      const crossing = (j: number): boolean => layout(j) !== layout(i);
      if (someEntry(K, i, (j, k) => crossing(j) && notSkew(i, j, k))) return false;
      coupled ||= someEntry(K, i, crossing);
    }
    return coupled;
  };
  const layouts: Test[] = [];
  for (let stride = 2; stride <= LONGEST_STRIDE; stride++) {
    if (size % stride === 0) layouts.push((i) => i % stride === stride - 1);
  }
  // The trailing block grows until no entry that is not skew leads out of it.
  let start = coupledEnd(K) - 1;
  for (let i = start; i >= start && start > 0; i--) {
    for (let k = K.rowStart[i]; k < K.rowStart[i + 1] && K.column[k] < start; k++) {
      if (notSkew(i, K.column[k], k)) start = K.column[k];
    }
    // A multiplier that C does not tie to the others joins them if its own coupling is all skew.
    if (i === start && i > 0 && !someEntry(K, i - 1, (j, k) => j >= i || notSkew(i - 1, j, k)) && isCoupled(K, i - 1))
      start--;
  }
  if (start > 0) layouts.push((i) => i >= start);
  const found = layouts.find(isSkewSplit);
  return found && mark(size, found);
}

/** One past the last coupled row. */
function coupledEnd(K: CsrMatrix): number {
  let end = K.rows;
  while (end > 0 && !isCoupled(K, end - 1)) end--;
  return end;
}

export function detectMultipliers(K: CsrMatrix, diagonal: Float64Array): Detection {
  const candidates = byZeroDiagonal(
    K,
    mark(K.rows, (i) => hasNegligibleDiagonal(K, diagonal, i)),
  );
  const zeros = mirrored(K, candidates) ? candidates : undefined;
  // Exact zeros decide first, since an indefinite G mixes the signs. Tiny entries are weaker evidence than signs
  // that split the matrix cleanly: the G of an interior-point method has tiny entries too.
  const exactZeros = diagonal.some((entry, i) => entry === 0 && isCoupled(K, i));
  if (!exactZeros) {
    const readings = bySign(K, diagonal);
    const regular = readings.map((flags) => regularLayout(K, flags)).find((flags) => flags !== undefined);
    const holdsZeros = (flags: Uint8Array): boolean => zeros?.every((flag, i) => flag <= flags[i]) ?? true;
    const isMultiplier = regular ?? readings.find(holdsZeros);
    if (isMultiplier !== undefined) return { isMultiplier, evidence: "diagonal sign" };
  }
  if (zeros !== undefined) return { isMultiplier: regularLayout(K, zeros) ?? zeros, evidence: "zero diagonal" };
  const skew = exactZeros ? undefined : bySkewCoupling(K);
  return { isMultiplier: skew ?? new Uint8Array(K.rows), evidence: skew ? "skew coupling" : "none" };
}
