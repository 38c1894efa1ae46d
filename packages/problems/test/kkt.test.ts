import { InputError } from "@spal/kernels";
import fc from "fast-check";
import { expect, test } from "vitest";
import { generateKkt } from "../src";
import { distance, largest, residualOf, solveTightly } from "./helpers";

/** The eigenvalues of a small symmetric matrix, by Jacobi's rotations. */
function eigenvalues(matrix) {
  const A = matrix.toDense();
  for (let sweep = 0; sweep < 12; sweep++) {
    for (let p = 0; p < A.length; p++) {
      for (let q = 0; q < p; q++) {
        if (A[p][q] === 0) continue;
        const angle = Math.atan((2 * A[p][q]) / (A[p][p] - A[q][q])) / 2;
        const turn = (a, b) => [Math.cos(angle) * a + Math.sin(angle) * b, Math.cos(angle) * b - Math.sin(angle) * a];
        for (const row of A) [row[p], row[q]] = turn(row[p], row[q]);
        for (let k = 0; k < A.length; k++) [A[p][k], A[q][k]] = turn(A[p][k], A[q][k]);
      }
    }
  }
  return A.map((row, k) => row[k]);
}

function inertia(matrix) {
  const values = eigenvalues(matrix);
  const count = (holds) => values.filter(holds).length;
  return { negative: count((value) => value < -1e-8), zero: count((value) => Math.abs(value) <= 1e-8) };
}

const natural = fc.nat(1000);
const structures = fc
  .tuple(fc.integer({ min: 1, max: 14 }), fc.nat(14), natural, natural, natural, fc.boolean(), fc.integer())
  .map(([n, m, a, b, c, symmetric, seed]) => {
    const rank = a % (Math.min(n, m) + 1);
    const nullity = b % (rank + 1);
    return { n, m, rank, nullity, negativeEigenvalues: c % (rank - nullity + 1), symmetric, seed };
  });

test("rank, nullity and inertia are as asked, and G is positive definite on the null space of Bᵀ", () => {
  const property = fc.property(structures, (options) => {
    const { G, B } = generateKkt(options);
    const H = G.add(G.transpose()).scale(1 / 2);
    const BBt = B.multiply(B.transpose());
    expect([B.rows, B.columns]).toEqual([options.n, options.m]);
    expect(inertia(BBt).zero).toBe(options.n - options.rank);
    expect(inertia(G.transpose().multiply(G)).zero).toBe(options.nullity);
    expect(inertia(H)).toEqual({ negative: options.negativeEigenvalues, zero: options.nullity });
    expect(inertia(H.add(BBt, 100))).toEqual({ negative: 0, zero: 0 });
    if (options.symmetric) expect(largest(G.add(H, -1).value)).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("the solution is exact at any scaling", () => {
  const property = fc.property(structures, fc.nat(100), (options, scalingDecades) => {
    const { G, B, f, g, solution } = generateKkt({ ...options, scalingDecades });
    // Subtracting in another order than the generator added would show any rounding.
    const By = B.apply(solution.y);
    expect(
      distance(
        f.map((value, i) => value - By[i]),
        G.apply(solution.x),
      ),
    ).toBe(0);
    expect(
      distance(
        g.map((value) => -value),
        B.transpose().apply(solution.x),
      ),
    ).toBe(0);
  });
  fc.assert(property, { seed: 2, numRuns: 150 });
});

test("scaling spreads the diagonal over twice the decades", () => {
  const diagonal = generateKkt({ n: 500, m: 100, scalingDecades: 6 }).G.diagonal();
  expect(Math.abs(Math.log10(Math.max(...diagonal) / Math.min(...diagonal)) - 12)).toBeLessThan(1);
});

test("an unsymmetric G has a sizeable skew part", () => {
  const { G } = generateKkt({ n: 50, m: 10, symmetric: false });
  expect(largest(G.add(G.transpose(), -1).value)).toBeGreaterThan(1);
});

test("the seed decides the system", () => {
  const [first, again, other] = [5, 5, 6].map((seed) => generateKkt({ n: 40, m: 10, seed }));
  expect(again).toEqual(first);
  expect(other.f).not.toEqual(first.f);
});

test("a large system is sparse, and the solver finds its x", () => {
  const system = generateKkt({
    n: 5000,
    m: 2000,
    rank: 1500,
    nullity: 300,
    negativeEigenvalues: 300,
    symmetric: false,
  });
  expect(system.G.entries + system.B.entries).toBeLessThan(50 * 5000);
  expect(residualOf(system, system.solution)).toBe(0);
  expect(distance(solveTightly(system, 1e-11).x, system.solution.x)).toBeLessThan(1e-8);
});

test.each([
  [{ n: 0 }, "n must be"],
  [{ n: 1e9 }, "n must be a whole number from 1 to"],
  [{ rank: 5 }, "rank must be a whole number from 0 to 4"],
  [{ rank: 3, nullity: 2, negativeEigenvalues: 2 }, "at most the rank of B, 3"],
  [{ scalingDecades: -1 }, "scalingDecades must be"],
  [{ seed: 0.5 }, "seed must be"],
  [{ symmetric: 1 }, "symmetric must be"],
  [{ size: 3 }, 'Unknown option "size"'],
])("refuses %o", (options, message) => {
  const generate = () => generateKkt({ n: 10, m: 4, ...options });
  expect(generate).toThrow(InputError);
  expect(generate).toThrow(message);
});
