// Finds the multipliers of an assembled matrix. A wrong guess costs time, never correctness: the split only decides
// where ω is added and how the unknowns are ordered. The passes are in assembly/input.
import { heap, withArena } from "@spal/kernels/wasm";
import { wasm } from "../module";
import { bySkewCoupling } from "./detect-skew";
import { type HeapSurvey, viewSurvey } from "./survey";

/** The property of the matrix by which its multipliers were found. */
export type Evidence = "zero diagonal" | "diagonal sign" | "skew coupling" | "none";

export const LONGEST_STRIDE = 8;

/**
 * In a quasi-definite matrix the two blocks have diagonals of opposite sign. Flags one of them, and returns true, if it
 * has a regular layout or holds all of `zeros`. The sign `first` is read first.
 */
function byDiagonalSign({ record }: HeapSurvey, first: number, zeros: number, flags: number): boolean {
  const { flagSign, makeRegular } = wasm.exports;
  for (const sign of [first, -first]) {
    flagSign(record, sign, flags, zeros);
    if (makeRegular(record, flags, LONGEST_STRIDE)) return true;
  }
  return [first, -first].some((sign) => flagSign(record, sign, flags, zeros));
}

/** Sets the bytes at `flags` to 1 for each multiplier, and to 0 for the others. */
export function detectMultipliers(survey: HeapSurvey, flags: number): Evidence {
  const { byZeroDiagonal, isMirrored, countSign, makeRegular } = wasm.exports;
  const { K, record } = survey;
  return withArena((arena) => {
    const zeros = arena.allocate(K.rows);
    byZeroDiagonal(record, zeros);
    const hasZeros = isMirrored(record, zeros);
    if (!hasZeros) heap.u8(zeros, K.rows).fill(0);
    // Exact zeros decide first, since an indefinite G mixes the signs. Tiny entries are weaker evidence than signs
    // that split the matrix cleanly: the G of an interior-point method has tiny entries too.
    const hasExactZeros = countSign(record, 0) > 0;
    if (!hasExactZeros) {
      const [negative, positive] = [countSign(record, -1), countSign(record, 1)];
      const smaller = negative <= positive ? -1 : 1;
      if (negative > 0 && positive > 0 && byDiagonalSign(survey, smaller, zeros, flags)) return "diagonal sign";
    }
    const skew = hasZeros || hasExactZeros ? undefined : bySkewCoupling(viewSurvey(survey));
    heap.u8(flags, K.rows).set(skew ?? heap.u8(zeros, K.rows));
    makeRegular(record, flags, LONGEST_STRIDE);
    return hasZeros ? "zero diagonal" : skew ? "skew coupling" : "none";
  });
}
