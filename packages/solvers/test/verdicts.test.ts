import { existsSync } from "node:fs";
import { readMatrixFile, readVectorFile } from "@spal/io/node";
import { CsrMatrix, prepare, solve } from "@spal/solvers";
import { describe, expect, onTestFinished, test } from "vitest";
import { dataPath, describeWithData } from "../../../test/data";
import { eachEntry, times } from "../../../test/linear-algebra";
import { assemble, convectionDiffusion, gridSystem, sparse } from "../../../test/matrices";
import { random } from "../../../test/random";
import { boxFlow } from "./flows";
import { expectSolved, small } from "./support";

const largest = (v) => v.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
const errorOf = (z, exact) => largest(exact.map((entry, i) => z[i] - entry)) / largest(exact);

/** Current through a chain of resistors between 9 V and earth. */
function chain(resistance) {
  const nodes = resistance.length - 1;
  const B = sparse(nodes + 1, nodes, (add) =>
    Array.from({ length: nodes }, (_, j) => [add(j, j, 1), add(j + 1, j, -1)]),
  );
  const total = resistance.reduce((a, b) => a + b);
  let beyond = 0;
  const voltage = resistance.toReversed().map((own) => {
    beyond += own;
    return (9 * beyond) / total;
  });
  return {
    system: { G: CsrMatrix.fromDiagonal(resistance), B, f: resistance.map((_, i) => (i === 0 ? 9 : 0)) },
    voltage: voltage.slice(0, -1).reverse(),
  };
}

test.each([
  [3, 1e12],
  [3, 1e20],
  [40_000, 1e12],
  [40_000, 1e17],
])("a wire of %d resistors between two open switches of %d ohm gets its voltage", (length, open) => {
  const { system, voltage } = chain([open, ...new Array(length).fill(1), 2 * open]);
  const { y, converged, errorEstimate } = solve(system);
  expect(converged).toBe(true);
  expect(errorEstimate).toBeLessThan(1e-7);
  expect(errorOf(y, voltage)).toBeLessThan(Math.max(10 * errorEstimate, 1e-14));
});

test.each([6, 130])("a grid of side %d gives the same z in any units that are powers of two", (side) => {
  const { K, b } = assemble(gridSystem(side));
  const plain = solve({ K, b });
  const next = random(side);
  for (const reach of [5, 50]) {
    const [rows, columns] = [0, 1].map(() => Float64Array.from(b, () => 2 ** Math.round(reach * (2 * next() - 1))));
    const scaled = K.scaleRows(rows).transpose().scaleRows(columns).transpose();
    const result = solve({ K: scaled, b: rows.map((unit, i) => unit * b[i]) });
    expect(result.converged).toBe(true);
    const z = result.z.map((entry, j) => entry * columns[j]);
    expect(errorOf(z, plain.z)).toBeLessThan(10 * (result.errorEstimate + plain.errorEstimate));
  }
});

test("the backward error is that of Oettli and Prager, for every method that has the entries", () => {
  const { K, b } = assemble(gridSystem(8));
  for (const options of [
    { method: "gmres" },
    { method: "spalbb", tolerance: 1e-3 },
    { tolerance: 1e-3, memoryLimit: 1 },
  ]) {
    const { z, backwardError, errorEstimate } = solve({ K, b }, options);
    const terms = b.map(Math.abs);
    eachEntry(K, (i, j, entry) => {
      terms[i] += Math.abs(entry * z[j]);
    });
    const expected = largest(times(K, z).map((entry, i) => (entry - b[i]) / terms[i]));
    expect(Math.abs(backwardError - expected)).toBeLessThan(1e-3 * expected + 1e-15);
    expect(errorEstimate).toBeUndefined();
  }
});

test("a named method keeps its test on the norm, and warns of the rows that it has not seen", () => {
  const { B, g, f: load } = gridSystem(12);
  const pinned = load.map((_, i) => Number(i % 12 === 0));
  const G = convectionDiffusion(12, 0.5, 1).add(CsrMatrix.fromDiagonal(pinned), 1e30);
  const result = solve({ G, B, f: load.map((entry, i) => entry + 1e30 * pinned[i]), g }, { method: "gmres" });
  expect(result).toMatchObject({ converged: true, warnings: [expect.stringMatching(/rows are left unsolved/)] });
  expect(solve(gridSystem(12), { method: "gmres" }).warnings).toEqual([]);
});

test("a fluid at rest, whose velocity is all noise, is solved with a factor and without", () => {
  const { G, B } = boxFlow(12, 2);
  const system = {
    G,
    B,
    f: times(
      B,
      Float64Array.from({ length: B.columns }, (_, j) => Math.floor(j / 12) / 7),
    ),
  };
  for (const options of [{}, { memoryLimit: 1 }]) {
    const result = solve(system, options);
    expect(result).toMatchObject({ converged: true, warnings: [] });
    expect(largest(result.x)).toBeLessThan(1e-7);
    expect(result.backwardError).toBeLessThan(1e-2);
  }
});

describe("a system without a solution", () => {
  test("names the rows that contradict each other, in the caller's numbering", () => {
    // Row 4 is 0.3 times row 0 plus 0.7 times row 2, but for its right-hand side.
    const A = [
      [1, 2, 0, 1],
      [0, 1, 3, 1],
      [1, 0, 0, 0],
    ];
    A.push(A[0].map((entry, j) => 0.3 * entry + 0.7 * A[1][j]));
    const { K } = assemble({ G: CsrMatrix.identity(4), B: CsrMatrix.fromDense(A).transpose(), f: [], g: [] });
    const order = [4, 0, 5, 1, 7, 2, 6, 3];
    const result = solve({ K: K.submatrix(order, order), b: [1, 1, 1, 1, 2, 1, 1, 1] });
    expect(result).toMatchObject({ reason: "inconsistent", contradictingRows: [0, 2, 4] });
    expect(result.message).toContain("Rows 0, 2, 4 (counting from 0)");
    expect(largest(result.z)).toBeLessThan(10);
  });

  test("may owe that to a singular G", () => {
    const result = solve(
      small(
        [
          [0.1, 0.3, 0],
          [0.3, 0.9, 0],
          [0, 0, 1],
        ],
        [[0], [0], [1]],
        [1, 1, 1],
        [1],
      ),
    );
    expect(result).toMatchObject({ reason: "inconsistent", contradictingRows: [0, 1] });
    expect(largest(result.x)).toBeLessThan(100);
  });

  test.each([6, 100])("is not hidden by a penalty of 1e30 on the walls of a box of side %d", (side) => {
    const { G, B, f, g } = boxFlow(side, 2, 0);
    const wall = G.diagonal().map((entry) => Number(entry === 1));
    const onWalls = sparse(B.rows, B.columns, (add) =>
      wall.forEach((held, i) => void (held && add(i, i % B.columns, -1))),
    );
    const held = {
      G: G.add(CsrMatrix.fromDiagonal(wall), 1e30),
      B: B.add(onWalls),
      f: f.map((entry, i) => (wall[i] ? 0 : entry)),
    };
    expect(solve({ ...held, g }).converged).toBe(true);
    const result = solve({ ...held, f: held.f.with(side - 1, 1e30), g });
    expect(result.reason).toBe("inconsistent");
    expect(result.contradictingRows).toHaveLength(B.columns);
    expect(largest(result.y)).toBeLessThan(1e3);
  });

  test("is recognised in a late interior-point step, where a poor factor makes the flows huge", () => {
    const [m, n, next] = [500, 4200, random(5)];
    const G = CsrMatrix.fromDiagonal(Array.from({ length: n }, (_, k) => (0.5 + next()) * (k < m ? 1e-11 : 1e11)));
    const B = sparse(n, m, (add) => {
      for (let k = 0; k < n; k++) {
        add(k, k % m, 1);
        add(k, (k + 1 + (k < m ? 0 : Math.floor(30 * next()))) % m, -1);
      }
    });
    const { K } = assemble({ G, B, f: [], g: [] });
    const b = times(
      K,
      Array.from({ length: n + m }, () => next() - 0.5),
    );
    expect(solve({ K, b: b.with(n + 3, b[n + 3] + 1) }).reason).toBe("inconsistent");
  });

  test("leaves a prepared solver fit for a right-hand side that has one", () => {
    const system = boxFlow(10, 2);
    const solver = prepare(system);
    onTestFinished(() => solver.dispose());
    expect(solver.solve({ ...system, g: system.g.with(0, 1) }).reason).toBe("inconsistent");
    expect(solver.solve(system)).toMatchObject({ converged: true, warnings: [] });
  });
});

test("Hilbert's matrix is solved, then solved with a warning, and then called too ill-conditioned", () => {
  const [mild, hard, hopeless] = [6, 11, 14].map((n) => {
    const K = CsrMatrix.fromDense(
      Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => 1 / (i + j + 1))),
    );
    return solve({ K, b: Array.from({ length: n }, (_, i) => (-1) ** i) });
  });
  expect(mild).toMatchObject({ converged: true, warnings: [] });
  expect(hard).toMatchObject({ converged: true, warnings: [expect.stringMatching(/ill-conditioned/)] });
  expect(hopeless).toMatchObject({ reason: "stagnated", message: expect.stringMatching(/too ill-conditioned/) });
});

describeWithData("systems on which the residual misleads", () => {
  test.each([
    "contradiction-blamed-on-rounding",
    "darcy-si-returns-zero",
    "difference-constraints",
    "exact-answer-called-stagnated",
    "late-interior-point",
    "nonsingular-called-inconsistent",
    "open-switch-voltage",
    "penalty-hides-inconsistency",
    "polynomial-fit",
    "rbf-map-coordinates",
  ])("%s", async (name) => {
    const file = (base) => dataPath("cases", "answers", name, `${base}.mtx`);
    const result = solve({ K: await readMatrixFile(file("K")), b: await readVectorFile(file("rhs")) });
    if (existsSync(file("expected"))) {
      expect(result.reason).toBe("converged");
      expect(errorOf(result.z, await readVectorFile(file("expected")))).toBeLessThan(1e-12);
    } else {
      expect(result.reason).toBe("inconsistent");
      expect(largest(result.z)).toBeLessThan(1e3);
    }
  });
});

describe("a guess that does harm", () => {
  const G = [
    [2, 1],
    [0, 3],
  ];
  const singular = small(G, Array(2).fill([1, 2]), [1, 0.3], [-1, -2]);

  test.each([1e12, 1e16])("by a part of %d in the null space is given up", (size) => {
    const result = solve({ ...singular, initialGuess: { y: [2 * size, -size] } });
    expectSolved(singular, result, 1e-14);
    expect(errorOf(result.x, [0.675, 0.325])).toBeLessThan(1e-14);
  });

  test.each([1e-20, 1e-50])("by coming from a right-hand side that has since shrunk by %d is given up", (t) => {
    const shrunk = { ...singular, f: [t, 0.3 * t], g: [-t, -2 * t] };
    expectSolved(shrunk, solve({ ...shrunk, initialGuess: solve(singular) }), 1e-14);
  });

  test("by its size alone does not make a regular matrix look ill-conditioned", () => {
    const system = small(G, [[1], [1]], [1, 0.3], [1]);
    const result = solve({ ...system, initialGuess: { x: [1e100, 1e100 / 3], y: [1e100 / 7] } });
    expectSolved(system, result, 1e-14);
  });
});

test.each([{}, { memoryLimit: 1 }])(
  "an empty row 0 = 1 is inconsistent among many penalty rows, with %o",
  (options) => {
    const K = [
      [1e30, 0, 0, 0],
      [-1, 2, -1, 0],
      [0, 0, 1e30, 0],
      [0, 0, 0, 0],
    ];
    expect(solve({ K, b: [1e30, 1, 1e30, 1] }, options)).toMatchObject({
      reason: "inconsistent",
      contradictingRows: [3],
    });
  },
);

describe("with room for a factor in single precision only", () => {
  const rng = random(1);
  const next = () => rng() - 0.5;
  const dense = Array.from({ length: 640 }, (_, i) => Array.from({ length: 640 }, (_, j) => next() + 30 * (i === j)));
  const B = dense.map(() => [next(), next()]);
  const [f, g] = [dense.map(next), [1, 3]];
  const options = { memoryLimit: 6e6, threads: 1, maxIterations: 300 };

  test("an inconsistent system gets nothing worse than zero, and advice that names the memory", () => {
    const result = solve({ G: dense, B: B.map(([a]) => [a, 2 * a]), f, g }, options);
    expect(result.converged).toBe(false);
    expect(result.residual).toBeLessThanOrEqual(1);
    expect(result.message).toMatch(/may be inconsistent.*needs .* of memory/);
  });

  test("a transposed solve survives an update whose factor does not fit", () => {
    const G = dense.map((row, i) => row.with(i, i === 0 ? 0 : row[i] * 10 ** (4 * next() + 2)));
    const solver = prepare({ G: dense, B }, options);
    onTestFinished(() => solver.dispose());
    solver.solve({ f, g });
    solver.update({ G });
    const result = solver.solve({ f, g, transpose: true });
    const transposed = small(
      G.map((_, j) => G.map((row) => row[j])),
      B.map((row) => row.map((entry) => -entry)),
      f,
      g,
    );
    expect(result.choices.inner).toBe("preconditioner");
    expectSolved(transposed, result);
  });
});
