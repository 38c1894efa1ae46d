import { CsrMatrix } from "@spal/kernels";
import { eachEntry } from "../../../test/linear-algebra";
import { sparse } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";

// Integrals over a cell of length 1, with quadratic φ and linear q, each as a divisor and whole numbers.
// biome-ignore format: tables
const CELL = {
  stiffness: [3, [[7, -8, 1], [-8, 16, -8], [1, -8, 7]]],
  mass: [30, [[4, 2, -1], [2, 16, 2], [-1, 2, 4]]],
  /** ∫ φᵢ φⱼ′ */
  slope: [6, [[-3, 4, -1], [-4, 0, 4], [1, -4, 3]]],
  /** ∫ φᵢ′ qⱼ */
  divergence: [6, [[-5, -1], [4, -4], [1, 5]]],
  /** ∫ φᵢ qⱼ */
  mixed: [6, [[1, 0], [2, 2], [0, 1]]],
};

/** Assembles along a line. The velocity nodes at its ends are eliminated. */
function onLine(cells, [divisor, table]) {
  const inner = 2 * cells - 1;
  const square = table[0].length === 3;
  return sparse(inner, square ? inner : cells + 1, (add) => {
    for (let cell = 0; cell < cells; cell++) {
      for (const [a, row] of table.entries()) {
        for (const [b, entry] of row.entries()) {
          const [i, j] = [2 * cell + a - 1, square ? 2 * cell + b - 1 : cell + b];
          if (i >= 0 && i < inner && j >= 0 && (!square || j < inner)) add(i, j, entry / divisor);
        }
      }
    }
  });
}

const kronecker = (A, B) =>
  sparse(A.rows * B.rows, A.columns * B.columns, (add) =>
    eachEntry(A, (i, j, a) => eachEntry(B, (k, l, b) => a * b && add(i * B.rows + k, j * B.columns + l, a * b))),
  );

/**
 * Q2-Q1 elements for −Δu − gradDiv·∇(∇·u) + wind·∂u/∂x + Ru + ∇p in a closed box of side 1. The term with
 * `gradDiv` couples the components as in elasticity, and R, a strain of size `reaction`, as in a Newton step.
 */
export function taylorHood(cells, dimensions, { gradDiv = 0, wind = 0, reaction = 0, interleaved = false } = {}) {
  const [stiffness, mass, slope, divergence, mixed] = Object.values(CELL).map((table) => onLine(cells, table));
  const axes = Array.from({ length: dimensions }, (_, axis) => axis);
  const product = (usual, special = {}) => axes.map((axis) => special[axis] ?? usual).reduce(kronecker);
  const F = axes.reduce(
    (sum, axis) => sum.add(product(mass, { [axis]: stiffness })),
    product(mass, { 0: slope }).scale(wind / cells),
  );
  function block(a, b) {
    if (a === b) return gradDiv ? F.add(product(mass, { [a]: stiffness }), gradDiv) : F;
    const coupling = reaction ? product(mass).scale(((a < b ? 1 : -0.5) * reaction) / cells ** 2) : null;
    if (!gradDiv) return coupling;
    const crossed = product(mass, { [a]: slope.transpose(), [b]: slope }).scale(gradDiv);
    return coupling ? crossed.add(coupling) : crossed;
  }
  let G = CsrMatrix.fromBlocks(axes.map((a) => axes.map((b) => block(a, b))));
  let B = CsrMatrix.fromBlocks(axes.map((axis) => [product(mixed, { [axis]: divergence })]));
  if (interleaved) {
    const order = Int32Array.from({ length: G.rows }, (_, i) => (i % dimensions) * F.rows + Math.floor(i / dimensions));
    const pressures = Int32Array.from({ length: B.columns }, (_, j) => j);
    [G, B] = [G.submatrix(order, order), B.submatrix(order, pressures)];
  }
  return { G, B, f: randomVector(G.rows, random(1)), g: new Float64Array(B.columns) };
}
