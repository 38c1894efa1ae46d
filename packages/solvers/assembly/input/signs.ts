import { Bytes } from "@spal/kernels/assembly/arrays";
import { Survey, signOf, UNCOUPLED } from "./survey";

// @inline
function unlessZero(first: i32, second: i32): i32 {
  return first !== 0 ? first : second;
}

/** −1 if most primal unknowns have a negative diagonal entry, otherwise 1. Uncoupled rows only break a tie. */
export function primalSign(K: Survey, isMultiplier: Bytes): i32 {
  let coupled = 0;
  let uncoupled = 0;
  for (let i = 0; i < K.rows; i++) {
    const vote = signOf(K.diagonal[i]) & (isMultiplier[i] - 1);
    if (K.isCoupled(i)) coupled += vote;
    else uncoupled += vote;
  }
  return unlessZero(coupled, uncoupled) < 0 ? -1 : 1;
}

/** Where the strongest coupling of multiplier i to a primal unknown is stored, or UNCOUPLED. */
function strongestToPrimal(K: Survey, i: i32, isMultiplier: Bytes): i32 {
  let strongest = UNCOUPLED;
  let size: f64 = 0;
  for (let k = K.rowStart[i]; k < K.rowStart[i + 1]; k++) {
    if (isMultiplier[K.column[k]] || abs(K.value[k]) <= size) continue;
    strongest = k;
    size = abs(K.value[k]);
  }
  return strongest;
}

/** The sign of Kᵢⱼ·Kⱼᵢ at the strongest coupling of multiplier i to a primal unknown, or 0 if it has none. */
function couplingSign(K: Survey, i: i32, isMultiplier: Bytes): i32 {
  let k = K.strongest[i];
  if (k !== UNCOUPLED && isMultiplier[K.column[k]]) k = strongestToPrimal(K, i, isMultiplier);
  return k === UNCOUPLED ? 0 : signOf(K.value[k]) * signOf(K.entryAt(K.column[k], i));
}

/** The sign for each row that makes the coupling skew, if the primal rows get the sign `primal`. A block kernel. */
export function signRows(first: i32, last: i32, K: Survey, isMultiplier: Bytes, primal: i32, signs: Bytes): void {
  for (let i = first; i < last; i++) {
    const own = signOf(K.diagonal[i]);
    if (isMultiplier[i]) signs[i] = unlessZero(-primal * couplingSign(K, i, isMultiplier), unlessZero(own, primal));
    else signs[i] = !K.isCoupled(i) && own > 0 ? 1 : primal;
  }
}
