import { BLOCK } from "../../vector/vector";
import type { PlacedBlock } from "../placed-blocks";
import type { Strip } from "./strips";

/** Copies nearer than this are in cache together anyway. */
const LEAST_PERIOD = 4 * BLOCK;
/** Rows to look for copies of, as fractions of the matrix. They lie in the first of up to four blocks. */
const SAMPLES = [0.07, 0.13, 0.19];
/** Leading entries that must agree. */
const WITNESSES = 3;

/** The distance from row i to the first far row that begins like it, shifted along the diagonal, or 0. */
function distanceToCopy({ rowStart, column, value }: PlacedBlock, rows: number, i: number): number {
  const first = rowStart[i];
  for (let copy = i + LEAST_PERIOD; copy < rows; copy++) {
    const start = rowStart[copy];
    if (rowStart[copy + 1] - start < WITNESSES) continue;
    let k = 0;
    while (k < WITNESSES && value[start + k] === value[first + k] && column[start + k] - copy === column[first + k] - i)
      k++;
    if (k === WITNESSES) return copy - i;
  }
  return 0;
}

/**
 * The order p of F if the strip seems to begin with diag(F, F, …), as a vector Laplacian or an Oseen operator does, and
 * otherwise 0. It is only a hint: values are compared before they are shared.
 */
export function findPeriod({ rows, parts: [A] }: Strip): number {
  const distances = SAMPLES.map((fraction) => {
    let i = Math.floor(fraction * rows);
    while (i < rows && A.rowStart[i + 1] - A.rowStart[i] < WITNESSES) i++;
    return i < rows ? distanceToCopy(A, rows, i) : 0;
  });
  return distances.find((distance, k) => distance > 0 && distances.includes(distance, k + 1)) ?? 0;
}
