// Darcy-Forchheimer flow between two wells, on a square grid of cells: (1 + β|q|) q + ∇p = 0 and ∇·q = s.
// Picard's iteration takes |q| from the step before, so the values of G change and its pattern does not.
// No pressure is pinned, so the system is singular: p is found up to a constant.
import { CsrMatrix, prepare } from "@spal/solvers";

const side = 40;
const beta = 2;
const cells = side * side;

/** Each face carries a flux from its first cell to its second. */
const faces: [number, number][] = [];
for (let cell = 0; cell < cells; cell++) {
  if ((cell + 1) % side !== 0) faces.push([cell, cell + 1]);
  if (cell + side < cells) faces.push([cell, cell + side]);
}

// B is the gradient, so −Bᵀ is the divergence.
const B = CsrMatrix.fromTriplets({
  rows: faces.length,
  columns: cells,
  row: faces.flatMap((_, face) => [face, face]),
  column: faces.flat(),
  value: faces.flatMap(() => [-1, 1]),
});
const f = new Float64Array(faces.length);
const g = new Float64Array(cells);
const [source, sink] = [5 * side + 8, 30 * side + 33];
g[source] = 1;
g[sink] = -1;

const resistance = (q: Float64Array): CsrMatrix => CsrMatrix.fromDiagonal(q.map((flux) => 1 + beta * Math.abs(flux)));

let state: { x: Float64Array; y: Float64Array } = { x: new Float64Array(faces.length), y: new Float64Array(cells) };
const solver = prepare({ G: resistance(state.x), B }, { tolerance: 1e-10 });
try {
  for (let step = 1; ; step++) {
    const result = solver.solve({ f, g, initialGuess: state });
    if (!result.converged) throw new Error(result.message);
    const change = result.x.reduce((most, flux, face) => Math.max(most, Math.abs(flux - state.x[face])), 0);
    console.log(`Step ${step}: the fluxes moved by at most ${change.toExponential(1)}`);
    state = result;
    if (change < 1e-7) break;
    if (step === 50) throw new Error("Picard's iteration has not settled.");
    solver.update({ G: resistance(state.x) });
  }
} finally {
  solver.dispose();
}
console.log(`The pressure falls by ${(state.y[source] - state.y[sink]).toFixed(6)} between the wells.`);
