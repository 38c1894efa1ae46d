import { CsrMatrix, prepare, solve } from "@spal/solvers";
import { expect, test } from "vitest";
import { residualOf, times } from "../../../test/linear-algebra";
import { convectionDiffusion, sparse } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";

const range = (count) => Array.from({ length: count }, (_, k) => k);
const errorOf = (z, exact) => Math.max(...z.map((entry, i) => Math.abs(entry - exact[i])));

/** [G Aᵀ; A −C]. */
const kkt = (G, A, C) =>
  CsrMatrix.fromBlocks([
    [CsrMatrix.fromDiagonal(G), A.transpose()],
    [A, C && CsrMatrix.fromDiagonal(C).scale(-1)],
  ]);

function randomRows(rows, columns, perRow, next) {
  return sparse(rows, columns, (add) => {
    for (let k = 0; k < rows * perRow; k++) add(k % rows, Math.floor(next() * columns), next() - 0.5);
  });
}

test.each([
  ["short rows", 5],
  ["rows too long to condense", 60],
])("far more constraints than variables, in %s, do not fill in", (_, perRow) => {
  const next = random(1);
  const K = kkt(new Float64Array(400).fill(1), randomRows(5000, 400, perRow, next), new Float64Array(5000).fill(1 / 8));
  const exact = randomVector(K.rows, next);
  const { z, choices } = solve({ K, b: times(K, exact) });
  expect(errorOf(z, exact)).toBeLessThan(1e-7);
  expect(choices.factorBytes).toBeLessThan(20e6);
});

test("the steps of an interior-point method stay accurate while the diagonal spreads over 20 decades", () => {
  const next = random(2);
  const [nodes, arcs] = [600, 4800];
  // The first arcs form a chain, which is the basis.
  const A = sparse(nodes, arcs, (add) => {
    for (let k = 0; k < arcs; k++) {
      add(k % nodes, k, 1);
      const head = (k % nodes) + (k < nodes ? 1 : 2 + Math.floor(20 * next()));
      if (head < nodes) add(head, k, -1);
    }
  });
  const matrix = (mu) =>
    kkt(
      range(arcs).map((k) => (0.5 + next()) * (k < nodes ? mu : 1 / mu)),
      A,
    );
  const solver = prepare({ K: matrix(1) });
  for (const mu of [1e-2, 1e-6, 1e-10]) {
    const K = matrix(mu);
    const exact = randomVector(K.rows, next);
    solver.update({ K });
    expect(errorOf(solver.solve({ b: times(K, exact) }).z, exact)).toBeLessThan(1e-6);
  }
  solver.dispose();
});

test("stored zeros take no room in the factor, until an update fills them in", () => {
  const next = random(3);
  const G = convectionDiffusion(40);
  const far = randomRows(G.rows, G.rows, 1, next).scale(0.1);
  const [padded, filled] = [G.add(far, 0), G.add(far)];
  const b = randomVector(G.rows, next);
  const solver = prepare({ K: padded }, { tolerance: 1e-12 });
  expect(solver.solve({ b }).choices.factorBytes).toBeLessThan(1.2 * solve({ K: G, b }).choices.factorBytes);
  for (const K of [filled, padded, filled]) {
    solver.update({ K });
    expect(residualOf(K, solver.solve({ b }).z, b)).toBeLessThanOrEqual(1e-12);
  }
  solver.dispose();
});
