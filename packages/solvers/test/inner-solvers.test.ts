import { generateProblem } from "@spal/problems";
import {
  barzilaiBorwein,
  blockTriangularPreconditioner,
  CsrMatrix,
  InputError,
  inexactSpal,
  innerBicgstab,
  innerGmres,
  minimalGradient,
  op,
  prepare,
  solve,
  spalbb,
} from "@spal/solvers";
import { checkInnerSolver } from "@spal/solvers/conformance";
import { describe, expect, test } from "vitest";
import { convectionDiffusion, gridSystem } from "../../../test/matrices";
import { random } from "../../../test/random";
import { boxFlow } from "./flows";
import { expectSolved } from "./support";

const SOLVERS = Object.entries({ barzilaiBorwein, minimalGradient, innerGmres, innerBicgstab });

describe.each(SOLVERS)("%s", (_, create) => {
  const system = gridSystem(12);

  test.each([undefined, "diagonal", "incomplete-lu", "block-triangular"])("conforms with %s", (preconditioner) => {
    expect(checkInnerSolver(create({ preconditioner })).failures).toEqual([]);
  });

  test("keeps to its own step limit, and its misses are counted", () => {
    const result = inexactSpal(system, { inner: create({ maxInnerSteps: 3 }), omega: 0.5, delta: 1e-9 });
    expectSolved(system, result);
    expect(result.totalIterations).toBeLessThanOrEqual(3 * result.outerIterations);
    expect(result.innerMisses).toBe(result.outerIterations - 1);
  });

  test("stops at the limit of the run", () => {
    const result = inexactSpal(system, { inner: create(), delta: 1e-9, maxIterations: 5 });
    expect(result).toMatchObject({ reason: "iteration limit", totalIterations: 5 });
  });

  test("takes a matrix, an operator or a recipe as its preconditioner", () => {
    const size = system.G.rows + system.B.columns;
    const fifth = CsrMatrix.identity(size).scale(0.2);
    let disposed = 0;
    const recipe = {
      name: "a fifth",
      build: ({ space }) => ({ apply: (x, y) => space.run(op.scale(y, 0.2, x)), dispose: () => disposed++ }),
    };
    const results = [fifth, { rows: size, columns: size, apply: (x, y) => fifth.apply(x, y) }, recipe].map(
      (preconditioner) => inexactSpal(system, { inner: create({ preconditioner }), omega: 0.5, delta: 0.5 }),
    );
    for (const result of results) {
      expectSolved(system, result);
      expect(result.x).toEqual(results[0].x);
    }
    expect(results.map(({ choices }) => choices.preconditioner)).toEqual(["given", "given", "a fifth"]);
    expect(disposed).toBe(1);
  });

  test("follows ω unless its preconditioner is built from it", () => {
    const follows = (preconditioner) => {
      const bound = [];
      const bind = (splitting) => {
        bound.push(create({ preconditioner }).bind(splitting));
        return bound[0];
      };
      prepare(system, { method: "inexact", inner: { name: "spy", bind } }).dispose();
      return bound[0].followsOmega;
    };
    expect([undefined, CsrMatrix.identity(192), "diagonal"].map(follows)).toEqual([true, true, false]);
  });

  test("refuses bad options", () => {
    const bad = [{ maxInnerSteps: 0 }, { preconditioner: "jacobi" }, { preconditioner: null }, { steps: 1 }];
    for (const options of bad) expect(() => create(options)).toThrow(InputError);
    for (const preconditioner of [CsrMatrix.identity(3), { name: "empty", build: () => ({}) }]) {
      expect(() => inexactSpal(system, { inner: create({ preconditioner }) })).toThrow(/^preconditioner must be/);
    }
  });
});

test.each([innerGmres, innerBicgstab])("%o returns from a δ of zero, and solves f = 0", (create) => {
  const system = { ...gridSystem(8), f: new Float64Array(64) };
  expectSolved(system, inexactSpal(system, { inner: create(), omega: 0.1, delta: 0 }));
});

test("the default for operators turns to GMRES when G is indefinite, and only then", () => {
  const B = CsrMatrix.fromDense([[0], [1]]);
  for (const [corner, inner] of [
    [-1, "bb2, then gmres"],
    [0, "bb2"],
    [1, "bb2"],
  ]) {
    const G = { rows: 2, columns: 2, apply: (x, y) => y.set([x[0], corner * x[1]]) };
    const { x, y, choices } = solve({ G, B, f: [1, 2], g: [3] }, { tolerance: 1e-12, maxIterations: 1000 });
    expect([...x, ...y]).toEqual([1, -3, 2 + 3 * corner].map((entry) => expect.closeTo(entry, 9)));
    expect(choices.inner).toBe(inner);
  }
});

test("the diagonal preconditioner undoes a scaling of the unknowns", () => {
  const { G, B, f, g } = gridSystem(12);
  const next = random(2);
  const units = f.map(() => 10 ** (3 * next()));
  const D = CsrMatrix.fromDiagonal(units);
  const system = { G: D.multiply(G).multiply(D), B: D.multiply(B), f: D.apply(f), g };
  const options = { omega: 0.1, maxIterations: 3000 };
  expectSolved(system, spalbb(system, { ...options, preconditioner: "diagonal" }));
  expect(spalbb(system, options).converged).toBe(false);
});

test.each(["commutator", "diagonal", "Q"])("the steps with multigrid and %s hardly grow with the grid", (schur) => {
  const inner = innerGmres({ preconditioner: blockTriangularPreconditioner({ schur, coarsestSize: 50 }) });
  const [coarse, fine] = [24, 48].map((side) => {
    const system = boxFlow(side, 2, 2 / side);
    const result = inexactSpal(system, { inner, delta: 1e-9 });
    expectSolved(system, result);
    return result.totalIterations;
  });
  expect(fine).toBeLessThan(Math.min(1.5 * coarse, 70));
});

describe("the stabilised step", () => {
  const unconstrained = (G) => ({ G, B: CsrMatrix.zeros(G.rows, 0), f: new Float64Array(G.rows).fill(1) });

  test("lowers the peaks of an ill-conditioned run", () => {
    const system = unconstrained(CsrMatrix.fromDiagonal(Array.from({ length: 300 }, (_, i) => 1e6 ** (i / 299))));
    const [plain, stabilised] = ["none", "auto"].map((stabilization) => {
      const result = spalbb(system, { stepRule: "bb1", stabilization, omega: 1, delta: 0.5 });
      expectSolved(system, result);
      let least = 1;
      return result.history.reduce((peak, residual) => {
        least = Math.min(least, residual);
        return Math.max(peak, residual / least);
      }, 1);
    });
    expect(stabilised).toBeLessThan(plain / 3);
  });

  test("with a number, bounds the steps by that multiple of the shortest of the first three", () => {
    const system = unconstrained(convectionDiffusion(12));
    const iterates = [];
    const bind = (splitting) => {
      const psi = barzilaiBorwein({ stabilization: 0.25 }).bind(splitting);
      const record = (task) => (norm) => iterates.push(task.d.toArray()) > 0 && task.step(norm);
      return { solve: (task) => psi.solve({ ...task, step: record(task) }) };
    };
    inexactSpal(system, { inner: { name: "recorded", bind }, omega: 1, delta: 1e-9, maxIterations: 12 });
    const lengths = iterates.map((d, k) => Math.hypot(...d.map((entry, i) => entry - (iterates[k - 1]?.[i] ?? 0))));
    expect(Math.max(...lengths.slice(3)) / Math.min(...lengths.slice(0, 3))).toBeCloseTo(0.25, 10);
  });

  test.each([0, -1, true, "on"])("refuses %s", (stabilization) => {
    expect(() => spalbb(gridSystem(3), { stabilization })).toThrow(/^stabilization must be/);
  });
});

test("gradient steps under an incomplete LU converge on an enclosed flow with the automatic ω", () => {
  const problem = generateProblem("cavity", { level: 4, viscosity: 0.05, picardSteps: 1 });
  expectSolved(problem, spalbb(problem, { preconditioner: "incomplete-lu", maxIterations: 1000 }));
});

test.each([
  [{ breakdown: false }, "a sentence as breakdown"],
  [{ accuracy: null }, "a number as accuracy"],
  [{ residual: 0.25 }, "a vector of the space as residual"],
  [{ residual: new Float64Array(3) }, "a vector of the space as residual"],
])("a report with %o is refused by name", (fields, message) => {
  const inner = { name: "careless", bind: () => ({ solve: () => ({ steps: 1, ...fields }) }) };
  expect(() => inexactSpal(gridSystem(4), { inner })).toThrow(message);
  expect(checkInnerSolver(inner).failures[0].message).toContain(message);
});
