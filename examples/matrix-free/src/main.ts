// One implicit step of convection and diffusion on a ring, with the mean of each of m segments prescribed.
// No matrix is stored: G and B are known only by their products.
import { type LinearOperator, solve } from "@spal/solvers";

const m = 100;
const width = 50;
const n = m * width;
const segmentOf = (i: number): number => Math.floor(i / width);

const [diffusion, convection] = [2, 1];
const G: LinearOperator = {
  rows: n,
  columns: n,
  apply(x, y) {
    for (let i = 0; i < n; i++) {
      const left = x[(i + n - 1) % n];
      const right = x[(i + 1) % n];
      y[i] = x[i] + diffusion * (2 * x[i] - left - right) + (convection * (right - left)) / 2;
    }
  },
};

/** Bᵀ takes the mean of each segment. */
const B: LinearOperator = {
  rows: n,
  columns: m,
  apply(multipliers, y) {
    for (let i = 0; i < n; i++) y[i] = multipliers[segmentOf(i)] / width;
  },
  applyTranspose(x, means) {
    means.fill(0);
    for (let i = 0; i < n; i++) means[segmentOf(i)] += x[i] / width;
  },
};

const f = Float64Array.from({ length: n }, (_, i) => Math.sin((6 * Math.PI * i) / n));
const means = Float64Array.from({ length: m }, (_, k) => k / m);

// The second block row is −Bᵀx = g.
const { x, converged, message, residual, totalIterations } = solve({ G, B, f, g: means.map((mean) => -mean) });
if (!converged) throw new Error(message);

const lastMean = x.subarray(n - width).reduce((sum, entry) => sum + entry / width, 0);
console.log(`Relative residual ${residual.toExponential(1)} after ${totalIterations} steps`);
console.log(`The last segment has the mean ${lastMean.toFixed(6)}, and ${means[m - 1]} was asked for.`);
