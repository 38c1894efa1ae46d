import type { CsrMatrix } from "@spal/kernels";

/** Whether row i has a nonzero entry off the diagonal. The rows of boundary conditions and pinned unknowns have none. */
export function isCoupled({ rowStart, column, value }: CsrMatrix, i: number): boolean {
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (column[k] !== i && value[k] !== 0) return true;
  return false;
}

/** −1 if most primal unknowns have a negative diagonal entry, otherwise 1. Uncoupled rows only break a tie. */
function primalSign(K: CsrMatrix, diagonal: Float64Array, isMultiplier?: Uint8Array): number {
  let coupled = 0;
  let uncoupled = 0;
  for (let i = 0; i < diagonal.length; i++) {
    if (isMultiplier?.[i]) continue;
    if (isCoupled(K, i)) coupled += Math.sign(diagonal[i]);
    else uncoupled += Math.sign(diagonal[i]);
  }
  return (coupled || uncoupled) < 0 ? -1 : 1;
}

/** Rows that are asked first. A long matrix in which they all agree is not read any further. */
const WITNESSES = 500;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** `primalSign` for a block G. */
export function blockSign(G: CsrMatrix): number {
  let [votes, balance] = [0, 0];
  for (let k = 1; k <= WITNESSES && G.rows > 10 * WITNESSES; k++) {
    // Multiples of the golden ratio spread evenly, and fall in with no pattern of the rows.
    const i = Math.floor(((k * GOLDEN_RATIO) % 1) * G.rows);
    if (!isCoupled(G, i)) continue;
    votes++;
    balance += Math.sign(G.get(i, i));
  }
  return votes > WITNESSES / 4 && Math.abs(balance) === votes ? Math.sign(balance) : primalSign(G, G.diagonal());
}

/** The sign of Kᵢⱼ·Kⱼᵢ at the strongest coupling of multiplier i to a primal unknown, or 0 if it has none. */
function couplingSign(K: CsrMatrix, i: number, isMultiplier: Uint8Array): number {
  let strongest = -1;
  let size = 0;
  for (let k = K.rowStart[i]; k < K.rowStart[i + 1]; k++) {
    if (isMultiplier[K.column[k]] || Math.abs(K.value[k]) <= size) continue;
    strongest = k;
    size = Math.abs(K.value[k]);
  }
  return strongest < 0 ? 0 : Math.sign(K.value[strongest]) * Math.sign(K.get(K.column[strongest], i));
}

/** The sign for each row that gives G a positive diagonal and makes the coupling skew. */
export function rowSigns(
  K: CsrMatrix,
  diagonal: Float64Array,
  isMultiplier: Uint8Array,
  orient: boolean,
): Float64Array {
  const primal = orient ? primalSign(K, diagonal, isMultiplier) : 1;
  const signs = new Float64Array(K.rows).fill(primal);
  for (let i = 0; i < signs.length; i++) {
    if (isMultiplier[i]) signs[i] = -primal * couplingSign(K, i, isMultiplier) || Math.sign(diagonal[i]) || primal;
    else if (primal < 0 && diagonal[i] > 0 && !isCoupled(K, i)) signs[i] = 1;
  }
  return signs;
}
