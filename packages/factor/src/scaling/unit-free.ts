// Equilibration by largest entries has many fixed points, and the units of the input decide which one it finds. The
// scaling of Curtis and Reid (1972), which minimises Σ (log|aᵢⱼ| + rᵢ + cⱼ)², has one, so it comes first here.
import { CsrMatrix, portable } from "@spal/kernels";
import { type Balance, balance } from "./balance";

/** What is left after this many steps varies smoothly from row to row, and hardly changes any entry. */
const MOST_STEPS = 100;
/** The mean square of log₂ by which the lines may still be off. */
const CONVERGED = 1e-4;
/**
 * A penalty or an entry that is rounding noise would drag its neighbours along. So the fit is repeated with less weight
 * on entries that are further from 1 than this many powers of two (Huber's weights).
 */
const OUTLIER = 2;
const FITS = 4;

/** Improves the exponents (r, c) for the weighted sum, by conjugate gradients with the diagonal as preconditioner. */
function fit({ rows, rowStart, column }: CsrMatrix, logs: Float64Array, weights: Float64Array, x: Float64Array): void {
  /** For each line, the sum over its entries of weight·term. */
  const sumOverLines = (term: (i: number, j: number, k: number) => number): Float64Array => {
    const sums = new Float64Array(2 * rows);
    for (let i = 0; i < rows; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const weighted = weights[k] * term(i, rows + column[k], k);
        sums[i] += weighted;
        sums[rows + column[k]] += weighted;
      }
    }
    return sums;
  };
  const dot = (u: Float64Array, v: Float64Array): number => u.reduce((sum, entry, i) => sum + entry * v[i], 0);
  const diagonal = sumOverLines(() => 1);
  const residual = sumOverLines((i, j, k) => -(logs[k] + x[i] + x[j]));
  const direction = new Float64Array(2 * rows);
  for (let step = 0, previous = Infinity; step < MOST_STEPS; step++) {
    const scaled = residual.map((entry, i) => entry / (diagonal[i] || 1));
    if (dot(scaled, scaled) <= CONVERGED * scaled.length) return;
    const rho = dot(residual, scaled);
    for (let i = 0; i < x.length; i++) direction[i] = scaled[i] + (rho / previous) * direction[i];
    const product = sumOverLines((i, j) => direction[i] + direction[j]);
    const alpha = rho / dot(direction, product);
    for (let i = 0; i < x.length; i++) {
      x[i] += alpha * direction[i];
      residual[i] -= alpha * product[i];
    }
    previous = rho;
  }
}

/** A balance under which the matrix is nearly the same whatever the units of its rows and columns were. */
export function balanceWithoutUnits(A: CsrMatrix, symmetric: boolean): Balance {
  const { rows, columns, rowStart, column, value } = A;
  const eachEntry = (map: (i: number, j: number, k: number) => number): Float64Array => {
    const mapped = new Float64Array(value.length);
    for (let i = 0; i < rows; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (value[k] !== 0) mapped[k] = map(i, rows + column[k], k);
    }
    return mapped;
  };
  const logs = eachEntry((_i, _j, k) => portable.log(Math.abs(value[k])) / Math.LN2);
  const x = new Float64Array(2 * rows);
  for (let round = 0; round < FITS; round++) {
    const weight = (i: number, j: number, k: number): number => Math.min(OUTLIER / Math.abs(logs[k] + x[i] + x[j]), 1);
    fit(A, logs, eachEntry(round === 0 ? () => 1 : weight), x);
  }
  const scale = x.map((own, i) => {
    const exponent = symmetric ? (own + x[(i + rows) % x.length]) / 2 : own;
    return 2 ** Math.max(Math.min(Math.round(exponent), 500), -500);
  });
  const scaled = eachEntry((i, j, k) => scale[i] * value[k] * scale[j]);
  const rest = balance(CsrMatrix.fromCsr({ rows, columns, rowStart, column, value: scaled }));
  return {
    ...rest,
    rowScale: rest.rowScale.map((entry, i) => entry * scale[i]),
    columnScale: rest.columnScale.map((entry, j) => entry * scale[rows + j]),
  };
}
