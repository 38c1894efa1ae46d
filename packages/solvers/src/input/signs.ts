import type { CsrMatrix } from "@spal/kernels";
import { entryAt, type Survey, sampledRow, UNCOUPLED, withSurvey } from "./survey";

/** Whether row i has a nonzero entry off the diagonal. The rows of boundary conditions and pinned unknowns have none. */
export function isCoupled({ rowStart, column, value }: CsrMatrix, i: number): boolean {
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (column[k] !== i && value[k] !== 0) return true;
  return false;
}

const signOf = (entry: number): number => +(entry > 0) - +(entry < 0);

/** −1 if most primal unknowns have a negative diagonal entry, otherwise 1. Uncoupled rows only break a tie. */
function primalSign({ diagonal, strongest }: Survey, isMultiplier: Uint8Array): number {
  let coupled = 0;
  let uncoupled = 0;
  for (let i = 0; i < diagonal.length; i++) {
    const vote = signOf(diagonal[i]) & (isMultiplier[i] - 1);
    if (strongest[i] === UNCOUPLED) uncoupled += vote;
    else coupled += vote;
  }
  return (coupled || uncoupled) < 0 ? -1 : 1;
}

/** Rows that are asked first. A long matrix in which they all agree is not read any further. */
const WITNESSES = 500;

/** `primalSign` for a block G. */
export function blockSign(G: CsrMatrix): number {
  let [votes, balance] = [0, 0];
  for (let k = 1; k <= WITNESSES && G.rows > 10 * WITNESSES; k++) {
    const i = sampledRow(k, G.rows);
    if (!isCoupled(G, i)) continue;
    votes++;
    balance += Math.sign(G.get(i, i));
  }
  if (votes > WITNESSES / 4 && Math.abs(balance) === votes) return Math.sign(balance);
  return withSurvey(G, (survey) => primalSign(survey, new Uint8Array(G.rows)));
}

/** Where the strongest coupling of multiplier i to a primal unknown is stored, or UNCOUPLED. */
function strongestToPrimal({ rowStart, column, value }: CsrMatrix, i: number, isMultiplier: Uint8Array): number {
  let strongest = UNCOUPLED;
  let size = 0;
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
    if (isMultiplier[column[k]] || Math.abs(value[k]) <= size) continue;
    strongest = k;
    size = Math.abs(value[k]);
  }
  return strongest;
}

/** The sign of Kᵢⱼ·Kⱼᵢ at the strongest coupling of multiplier i to a primal unknown, or 0 if it has none. */
function couplingSign({ K, strongest }: Survey, i: number, isMultiplier: Uint8Array): number {
  let k = strongest[i];
  if (k !== UNCOUPLED && isMultiplier[K.column[k]]) k = strongestToPrimal(K, i, isMultiplier);
  return k === UNCOUPLED ? 0 : signOf(K.value[k]) * signOf(entryAt(K, K.column[k], i));
}

/** The sign for each row that gives G a positive diagonal and makes the coupling skew. */
export function rowSigns(survey: Survey, isMultiplier: Uint8Array, orient: boolean): Int8Array {
  const { diagonal, strongest } = survey;
  const primal = orient ? primalSign(survey, isMultiplier) : 1;
  const signs = new Int8Array(diagonal.length).fill(primal);
  for (let i = 0; i < signs.length; i++) {
    if (isMultiplier[i])
      signs[i] = (-primal * couplingSign(survey, i, isMultiplier)) | 0 || signOf(diagonal[i]) || primal;
    else if (strongest[i] === UNCOUPLED && diagonal[i] > 0) signs[i] = 1;
  }
  return signs;
}
