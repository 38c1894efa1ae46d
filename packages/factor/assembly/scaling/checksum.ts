// The matrices of optimisation are symmetric to the last bit. A checksum shows that in one stream, where a comparison
// with the mirror images jumps all over the matrix.
import { hashOfEdge } from "../ordering/graph/edges";
import { Pattern } from "../ordering/graph/pattern";

/**
 * Adds to the u64 at `sum` a hash of each entry above the diagonal, and subtracts that of each below, with the rows of
 * the multipliers negated. If that matrix is symmetric the total is 0; otherwise it is so once in 2⁶⁴. A block kernel.
 */
export function sumMirrors(first: i32, last: i32, A: Pattern, sum: usize): void {
  const column = A.column;
  const value = A.value;
  let total: u64 = 0;
  for (let i = first; i < last; i++) {
    const sign: f64 = i < A.primals ? 1 : -1;
    for (let k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) {
      const j = column[k];
      // Adding 0 makes −0 into 0, whose hash is 0 like that of an entry that is not stored.
      const bits = reinterpret<u64>(sign * value[k] + 0);
      const hash = (hashOfEdge(i, j) | 1) * (bits ^ (bits >> 32));
      total += (hash ^ (hash >> 31)) * u64(i64(i32(j > i) - i32(j < i)));
    }
  }
  atomic.add<u64>(sum, total);
}

/** Whether one entry of row i equals its mirror image in that matrix. */
export function isMirrored(A: Pattern, i: i32): bool {
  if (A.length(i) === 0) return true;
  const k = A.rowStart[i] + (i % A.length(i));
  const j = A.column[k];
  const at = A.find(j, i);
  const mirror = at < 0 ? 0 : A.value[at];
  return A.value[k] === (i < A.primals === j < A.primals ? mirror : -mirror);
}
