// The smoothest curve through given points: minimise ½‖Dx‖² subject to Ax = c, where D takes second differences.
// The optimality conditions are [DᵀD Aᵀ; A 0](x, y) = (0, c). DᵀD is singular, since straight lines cost nothing.
import { CsrMatrix, solve } from "@spal/solvers";

const n = 201;
const points = [
  { node: 0, height: 0 },
  { node: 50, height: 2 },
  { node: 120, height: -1 },
  { node: 200, height: 1 },
];

const interior = Array.from({ length: n - 2 }, (_, i) => i);
const D = CsrMatrix.fromTriplets({
  rows: n - 2,
  columns: n,
  row: interior.flatMap((i) => [i, i, i]),
  column: interior.flatMap((i) => [i, i + 1, i + 2]),
  value: interior.flatMap(() => [1, -2, 1]),
});
const A = CsrMatrix.fromTriplets({
  rows: points.length,
  columns: n,
  row: points.map((_, k) => k),
  column: points.map(({ node }) => node),
  value: points.map(() => 1),
});

const { x, y, converged, message, residual } = solve(
  {
    G: D.transpose().multiply(D),
    B: A.transpose(),
    f: new Float64Array(n),
    g: points.map(({ height }) => height),
    form: "symmetric",
  },
  { tolerance: 1e-13 },
);
if (!converged) throw new Error(message);

const energy = D.apply(x).reduce((sum, curvature) => sum + curvature ** 2 / 2, 0);
console.log(`Bending energy ${energy.toExponential(4)}, relative residual ${residual.toExponential(1)}`);
// −y is the rate at which the least energy grows with each height: the force that holds the curve there.
for (const [k, { node }] of points.entries()) {
  console.log(`x[${node}] = ${x[node].toFixed(6)}, held by a force of ${(-y[k]).toExponential(3)}`);
}
