// Systems on which a small ‖r‖/‖b‖ says little about the answer.
import { CsrMatrix, prepare, solve } from "@spal/solvers";
import { describe, expect, test } from "vitest";
import { convectionDiffusion, gridSystem, sparse } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";
import { expectNear, small } from "./support";

describe("Dirichlet conditions imposed by a penalty of 1e30", () => {
  const { B, g, f: load } = gridSystem(90);
  const pinned = load.map((_, i) => Number(i % 270 === 0));
  const withWind = (wind, penalty) => ({
    G: convectionDiffusion(90, wind, 1).add(CsrMatrix.fromDiagonal(pinned), penalty),
    B,
    f: load.map((entry, i) => (pinned[i] ? penalty : entry)),
    g,
  });
  // A penalty of 1e10 gives the same answer to ten digits, and leaves the other rows visible at this tolerance.
  const reference = solve(withWind(0.5, 1e10), { tolerance: 1e-25, precision: "double" }).x;

  test("a guess that is right only on the boundary is not accepted", () => {
    const K = CsrMatrix.fromDense([
      [1e30, -1, 0],
      [-1, 2, -1],
      [0, -1, 2],
    ]);
    expectNear(solve({ K, b: [1e30, 0, 0], initialGuess: [1, 50, 50] }).z, [1, 2 / 3, 1 / 3], 1e-10);
  });

  test("an update does not return the old solution", () => {
    const solver = prepare(withWind(0, 1e30));
    const initialGuess = solver.solve(withWind(0, 1e30));
    const { G, f } = withWind(0.5, 1e30);
    solver.update({ G });
    expectNear(solver.solve({ f, g, initialGuess }).x, reference, 1e-5);
    solver.dispose();
  });

  test("nor does the iteration without a factor stop after the boundary", () => {
    const result = solve(withWind(0.5, 1e30), { memoryLimit: 1000 });
    expect(result.method).toBe("inexact");
    expectNear(result.x, reference, 1e-5);
  });
});

test("constraints in tiny units are satisfied like the others", () => {
  const { G, B, f, g } = gridSystem(150);
  const units = randomVector(B.columns, random(1)).map((entry) => 10 ** (-8 + 6 * entry));
  const scaled = { G, B: B.transpose().scaleRows(units).transpose(), f, g: g.map((entry, j) => entry * units[j]) };
  const { x, y } = solve(scaled);
  const expected = solve({ G, B, f, g }, { tolerance: 1e-14 });
  expectNear([...x, ...y.map((entry, j) => entry * units[j])], [...expected.x, ...expected.y]);
});

test("a region that is almost sealed off gets its pressure", () => {
  // Darcy flow along a chain, with two edges that conduct 1e-10 times as well as the others.
  const cells = 30;
  const resistance = Array.from({ length: cells + 1 }, (_, i) => (i === 10 || i === 20 ? 1e10 : 1));
  const B = sparse(cells + 1, cells, (add) =>
    Array.from({ length: cells }, (_, j) => [add(j, j, 1), add(j + 1, j, -1)]),
  );
  const { y } = solve({ G: CsrMatrix.fromDiagonal(resistance), B, f: resistance.map((_, i) => Number(i === 0)) });
  expect(y[15]).toBeCloseTo(0.5, 6);
});

test("nearly parallel constraints that are solved to rounding are not called inconsistent", () => {
  const system = small(
    [
      [1, 0],
      [0, 1],
    ],
    [
      [1, 1],
      [1, 1 + 1e-6],
    ],
    [0, 0],
    [0, 1e-6],
  );
  expect(solve(system)).toMatchObject({ converged: true, message: expect.stringContaining("right to rounding") });
  expectNear(solve(system).x, [1, -1]);
  const result = solve(system, { tolerance: 1e-8 });
  expect(result).toMatchObject({ reason: "stagnated", message: expect.stringContaining("Rounding") });
  expectNear(result.x, [1, -1]);
});
