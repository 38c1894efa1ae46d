// Rounding makes a singular matrix regular, and in 32 digits it is then solved as such. Partial pivoting does not reveal
// that, but inverse iteration does. The row and the column that it points to are left out, until the rest is regular.
import { CsrMatrix } from "@spal/kernels";
import { PivotedLu, type PivotedOptions } from "./pivoted-lu";

/** A matrix that a relative change of this size in each entry makes singular is singular within rounding. */
export const ROUNDED = 2 * Number.EPSILON;
/**
 * The rest must be this many times further from singular. A spectrum that falls through the level of rounding without
 * such a gap, as that of an interpolation by smooth functions does, has no null space that could be named.
 */
const GAP = 30;
/** Once a matrix is singular, further null vectors may be off by the rounding of longer sums. */
const ALSO_ROUNDED = 8 * ROUNDED;
/** Each takes a factorization. A few are always allowed, and more within this share of the operations. */
const FEW_DEFLATIONS = 8;
const SHARE = 0.05;
const ROUNDS = 3;

interface Weakness {
  /** The relative change in the entries that makes the matrix singular, to first order. */
  readonly distance: number;
  readonly row: number;
  readonly column: number;
}

const dot = (u: Float64Array, v: Float64Array): number => u.reduce((sum, entry, i) => sum + entry * v[i], 0);

/** The place of the largest entry, in equilibrated units. */
function heaviest(v: Float64Array, scale: Float64Array): number {
  return v.reduce((best, entry, i) => (Math.abs(entry / scale[i]) > Math.abs(v[best] / scale[best]) ? i : best), 0);
}

/** A power iteration for |A⁻¹||A| with signs, which does not depend on the scaling (Rump, 1999). */
function findWeakness(magnitudes: CsrMatrix, lu: PivotedLu, { rowScale, columnScale }: PivotedOptions): Weakness {
  // Multiples of the golden ratio stand in for random numbers.
  const [v, w] = [columnScale, rowScale].map((scale) =>
    scale.map((entry, i) => entry * ((((i + 1) * 0.6180339887) % 1) - 0.5)),
  );
  let distance = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const Av = magnitudes.apply(v.map(Math.abs)).map((terms, i) => (w[i] < 0 ? -terms : terms));
    lu.solve(Av, v);
    lu.solveTransposed(
      magnitudes.applyTranspose(w.map(Math.abs)).map((terms, j) => (v[j] < 0 ? -terms : terms)),
      w,
    );
    distance = Math.abs(dot(w, Av)) / dot(w.map(Math.abs), magnitudes.apply(v.map(Math.abs)));
  }
  return { distance, row: heaviest(w, rowScale), column: heaviest(v, columnScale) };
}

/** The factor of A without the rows that depend on others within rounding. Nothing if it would cost too much. */
export function factorDeflated(A: CsrMatrix, options: PivotedOptions): PivotedLu | undefined {
  const whole = PivotedLu.factor(A, options);
  const magnitudes = CsrMatrix.fromCsr({ ...A, value: A.value.map(Math.abs) });
  const without = { rows: [] as number[], columns: [] as number[] };
  let furthest = 0;
  const most = Math.max((SHARE * options.mostOperations) / (whole?.cost ?? Infinity), FEW_DEFLATIONS);
  for (let lu = whole; lu !== undefined && without.rows.length <= most; ) {
    const { distance, row, column } = findWeakness(magnitudes, lu, options);
    if (!(distance <= (lu === whole ? ROUNDED : ALSO_ROUNDED))) return distance < GAP * furthest ? whole : lu;
    furthest = Math.max(furthest, distance);
    without.rows.push(row);
    without.columns.push(column);
    lu = PivotedLu.factor(A, { ...options, mostOperations: options.mostOperations / FEW_DEFLATIONS, without });
  }
  return whole;
}
