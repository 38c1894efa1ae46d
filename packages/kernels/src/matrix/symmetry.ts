// Symmetric matrices, given whole or by one triangle.
import { InputError } from "../errors";
import { sum } from "./algebra";
import { type CsrArrays, transpose } from "./arrays";

/** How far assembly may leave Aᵢⱼ from Aⱼᵢ, relative to the entries of the two rows. */
const ROUNDING = 1e-12;

/** Where the nonzero entries off the diagonal lie. A full matrix is known for one after a few rows from both ends. */
export function sidesOfDiagonal({ rows, rowStart, column, value }: CsrArrays): { lower: boolean; upper: boolean } {
  let [lower, upper] = [false, false];
  for (let turn = 0; turn < rows && !(lower && upper); turn++) {
    const i = turn & 1 ? rows - 1 - (turn >> 1) : turn >> 1;
    for (let k = rowStart[i]; k < rowStart[i + 1] && !(lower && upper); k++) {
      if (value[k] === 0) continue;
      lower ||= column[k] < i;
      upper ||= column[k] > i;
    }
  }
  return { lower, upper };
}

/** The first position at which a square matrix differs from its transpose by more than rounding. */
export function findAsymmetry(A: CsrArrays): { row: number; column: number } | undefined {
  const size = new Float64Array(A.rows);
  for (let i = 0; i < A.rows; i++) {
    for (let k = A.rowStart[i]; k < A.rowStart[i + 1]; k++) size[i] = Math.max(size[i], Math.abs(A.value[k]));
  }
  const { rowStart, column, value } = sum(A, transpose(A), -1);
  for (let i = 0; i < A.rows; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      if (Math.abs(value[k]) > ROUNDING * Math.min(size[i], size[column[k]])) return { row: i, column: column[k] };
    }
  }
  return undefined;
}

/** The symmetric matrix of which A is one triangle, or A itself if it is whole. `name` is what the caller calls A. */
export function completeSymmetric(A: CsrArrays, name: string): CsrArrays {
  const refuse = (fault: string): never => {
    throw new InputError("symmetric", `With symmetric: true, ${name} must be ${fault}.`);
  };
  if (A.rows !== A.columns) refuse(`square, but is ${A.rows}×${A.columns}`);
  const { lower, upper } = sidesOfDiagonal(A);
  if (lower && upper) {
    const at = findAsymmetry(A);
    if (at === undefined) return A;
    refuse(`one triangle or symmetric, but its entries (${at.row}, ${at.column}) and (${at.column}, ${at.row}) differ`);
  }
  const mirror = transpose(A);
  for (let i = 0; i < A.rows; i++) {
    for (let k = mirror.rowStart[i]; k < mirror.rowStart[i + 1]; k++) if (mirror.column[k] === i) mirror.value[k] = 0;
  }
  return sum(A, mirror, 1);
}
