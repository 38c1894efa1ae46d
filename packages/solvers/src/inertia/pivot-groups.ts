// The factorization pivots only within a front. Where the diagonal is too weak for that, these analyses put unknowns
// that need each other as pivots into one front.
import { type Analysis, analyse, matchDiagonal } from "@spal/factor";
import { CsrMatrix } from "@spal/kernels";

const indices = (count: number): Int32Array => new Int32Array(count).map((_, i) => i);

export const patternOf = (A: CsrMatrix): CsrMatrix =>
  CsrMatrix.fromCsr({ ...A, value: new Float64Array(A.entries).fill(1) });

/** Splits the cycles of a maximum-product matching into 2×2 pivots (Duff and Pralet, 2005). Numbers the groups. */
function pairUnknowns(A: CsrMatrix): { groupOf: Int32Array; groups: number } {
  const { rowOrder: next } = matchDiagonal(A);
  const groupOf = new Int32Array(A.rows).fill(-1);
  let groups = 0;
  for (let start = 0; start < A.rows; start++) {
    for (let i = start; groupOf[i] < 0; i = next[next[i]]) {
      groupOf[i] = groups;
      if (groupOf[next[i]] < 0) groupOf[next[i]] = groups;
      groups++;
    }
  }
  return { groupOf, groups };
}

/** Orders the pairs, and gives the two unknowns of each the same pattern. */
export function analyseInPairs(A: CsrMatrix, threads: number | undefined): Analysis {
  const { groupOf, groups } = pairUnknowns(A);
  const { rows } = A;
  const value = new Float64Array(rows).fill(1);
  const expand = CsrMatrix.fromTriplets({ rows, columns: groups, row: indices(rows), column: groupOf, value });
  const members = expand.transpose();
  const compressed = members.multiply(patternOf(A).add(CsrMatrix.identity(rows))).multiply(expand);
  const ofGroups = analyse(compressed, { threads });
  const ordering = members.submatrix(ofGroups.permutation(), indices(rows)).column;
  ofGroups.dispose();
  return analyse(expand.multiply(compressed).multiply(members), { ordering, threads });
}

/** One dense front, in which any pivot may be chosen. */
export function analyseAsDense({ rows }: CsrMatrix, threads: number | undefined): Analysis {
  const full = CsrMatrix.fromDense({ rows, columns: rows, value: new Float64Array(rows * rows).fill(1) });
  return analyse(full, { ordering: "natural", threads });
}
