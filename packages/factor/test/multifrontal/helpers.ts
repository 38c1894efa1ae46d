import { CsrMatrix } from "@spal/kernels";
import { random } from "../../../../test/random";
import { analyse, factor } from "../../src";

export const PRECISIONS = ["double", "single"];
export const EPSILON = { double: 2 ** -53, single: 2 ** -24 };

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export function fromEntries(size, entries) {
  const [row, column, value] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return CsrMatrix.fromTriplets({ rows: size, columns: size, row, column, value });
}

/** A random pattern whose diagonal, of random signs, dominates every row and column. */
export function dominantMatrix(size, perRow, symmetric, next) {
  const entries = [];
  const weight = new Float64Array(size).fill(1);
  for (let k = 0; k < perRow * size; k++) {
    const [i, j, value] = [Math.floor(next() * size), Math.floor(next() * size), 2 * next() - 1];
    if (i === j) continue;
    entries.push([i, j, value]);
    if (symmetric) entries.push([j, i, value]);
    weight[i] += Math.abs(value);
    weight[j] += Math.abs(value);
  }
  for (let i = 0; i < size; i++) entries.push([i, i, next() < 0.5 ? -weight[i] : weight[i]]);
  return fromEntries(size, entries);
}

/** Gives each node of a grid `block` unknowns, coupled to those of its four neighbours. `entry(i, j)` gives the values. */
export function gridMatrix(side, block, entry) {
  const entries = [];
  for (let node = 0; node < side * side; node++) {
    const x = node % side;
    const neighbours = [node, node - side, node + side, x > 0 ? node - 1 : -1, x + 1 < side ? node + 1 : -1];
    for (const other of neighbours.filter((k) => k >= 0 && k < side * side)) {
      for (let i = node * block; i < (node + 1) * block; i++) {
        for (let j = other * block; j < (other + 1) * block; j++) entries.push([i, j, entry(i, j)]);
      }
    }
  }
  return fromEntries(side * side * block, entries);
}

/** A well-conditioned grid matrix that cannot be factored without pivoting: its large entries pair off a node's unknowns. */
export function pairedMatrix(side, block, symmetric, seed) {
  return gridMatrix(side, block, (i, j) => {
    if (i === j) return 0;
    const [first, second] = symmetric && i > j ? [j, i] : [i, j];
    const value = 2 * random(seed + first * 7919 + second)() - 1;
    return (i ^ 1) === j ? Math.sign(value) * 6 * block : value;
  });
}

/** Gaussian elimination with partial pivoting. */
export function denseSolve(matrix, b) {
  const rows = matrix.map((row, i) => Float64Array.of(...row, b[i]));
  const size = rows.length;
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    for (let i = k + 1; i < size; i++) {
      const multiplier = rows[i][k] / rows[k][k];
      for (let j = k; j <= size; j++) rows[i][j] -= multiplier * rows[k][j];
    }
  }
  const x = new Float64Array(size);
  for (let i = size - 1; i >= 0; i--)
    x[i] = x.reduce((rest, value, j) => rest - rows[i][j] * value, rows[i][size]) / rows[i][i];
  return x;
}

export const relativeError = (x, exact) => largest(x.map((value, i) => value - exact[i])) / largest(exact);

/** ‖b − Ax‖ / (‖A‖‖x‖) in the infinity norm. */
export function backwardError(A, x, b) {
  let [residual, norm] = [0, 0];
  for (let i = 0; i < A.rows; i++) {
    let [rest, sum] = [b[i], 0];
    for (let k = A.rowStart[i]; k < A.rowStart[i + 1]; k++) {
      rest -= A.value[k] * x[A.column[k]];
      sum += Math.abs(A.value[k]);
    }
    residual = Math.max(residual, Math.abs(rest));
    norm = Math.max(norm, sum);
  }
  return residual / (norm * largest(x));
}

/** Factors A, and disposes of the analysis before `use` and of the factorization after it. */
export function withFactor(A, { ordering, multipliers, ...options }, use) {
  const analysis = analyse(A, { ordering, multipliers });
  try {
    const factorization = factor(A, analysis, options);
    analysis.dispose();
    try {
      return use(factorization);
    } finally {
      factorization.dispose();
    }
  } finally {
    analysis.dispose();
  }
}

/** The error that `call` throws, if any. */
export function thrownBy(call) {
  try {
    call();
    return undefined;
  } catch (error) {
    return error;
  }
}
