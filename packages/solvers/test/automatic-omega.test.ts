import { heap } from "@spal/kernels/wasm";
import { generateKkt, generateProblem } from "@spal/problems";
import { barzilaiBorwein, CsrMatrix, factorization, inexactSpal, prepare, spalbb } from "@spal/solvers";
import { diagnose } from "@spal/solvers/diagnostics";
import { describe, expect, test } from "vitest";
import { assemble, gridSystem } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";
import { forEachSystem } from "./dense-theory";
import { expectNear, expectSolved } from "./support";

const grid = gridSystem(12);
const withoutTimes = ({ seconds, ...result }) => result;

/** Wraps an inner solver, and records each binding and each call. */
function watched(inner, relativeOmega = 1) {
  const [bindings, calls] = [[], []];
  function bind(splitting) {
    const psi = inner.bind(splitting);
    bindings.push(splitting.omega);
    // Left to be freed with the space, as the interface allows
    splitting.space.vector();
    const solve = (task) => {
      calls.push({ omega: splitting.omega, delta: task.delta });
      return psi.solve(task);
    };
    return { ...psi, solve };
  }
  return { bindings, calls, inner: { name: "watched", relativeOmega, bind } };
}

/** η = −1, so SPAL needs ω < ½, and an automatic ω starts above that. */
const indefinite = { G: CsrMatrix.fromDiagonal([1, -1]), B: CsrMatrix.fromDense([[0], [1]]), f: [1, 2], g: [3] };

describe("an automatic ω", () => {
  test.each([
    ["step", 4, 0.01],
    ["cavity", 4, 0.05],
    ["stokes-darcy", 3, 0.01],
  ])("is near the best of five fixed ones on %s", (name, level, viscosity) => {
    const problem = generateProblem(name, { level, viscosity });
    const result = spalbb(problem, { tolerance: 1e-6 });
    expectSolved(problem, result, 1e-6);
    const maxIterations = Math.floor(result.totalIterations / 1.5);
    for (const omega of [1, 1e-1, 1e-2, 1e-3, 1e-4]) {
      expect(spalbb(problem, { tolerance: 1e-6, omega, maxIterations }).converged, `ω = ${omega}`).toBe(false);
    }
  });

  test("rises for a singular G, on which a small one stalls", () => {
    const system = generateKkt({ n: 300, m: 100, nullity: 30 });
    const result = spalbb(system);
    expectSolved(system, result);
    const { omega, initialOmega } = result.choices;
    expect(omega).toBeGreaterThan(2 * initialOmega);
    expect(spalbb(system, { omega: initialOmega, maxIterations: 2 * result.totalIterations }).converged).toBe(false);
  });

  test("rises from a start so small that the first call would not return", () => {
    const system = generateKkt({ n: 300, m: 100, nullity: 30 });
    const { inner } = watched(barzilaiBorwein(), 1e-2);
    const result = inexactSpal(system, { inner, delta: 0.5 });
    expectSolved(system, result);
    const fixed = { omega: result.choices.initialOmega, maxIterations: 2 * result.totalIterations };
    expect(spalbb(system, fixed).converged).toBe(false);
  });

  test("starts near the size of B where G is far smaller", () => {
    const system = { ...grid, G: grid.G.scale(1e-3) };
    const result = spalbb(system);
    expectSolved(system, result);
    expect(result.choices.initialOmega).toBeLessThan(20);
  });

  test("moves without a new binding under a Ψ that follows it, and the result tells where", () => {
    const { inner, bindings, calls } = watched(barzilaiBorwein());
    const { choices } = inexactSpal(grid, { inner });
    expect(bindings).toHaveLength(1);
    expect(new Set(calls.map(({ omega }) => omega)).size).toBeGreaterThan(3);
    expect(choices).toMatchObject({ ...calls.at(-1), initialOmega: calls[0].omega, omegaCuts: 0 });
  });

  test("binds another Ψ anew only when the outer iteration crawls", () => {
    const quick = watched(factorization());
    expectSolved(grid, inexactSpal(grid, { inner: quick.inner }));
    expect(quick.bindings).toHaveLength(1);

    const system = generateKkt({ n: 90, m: 60, scalingDecades: 2 });
    const slow = watched(factorization());
    const result = inexactSpal(system, { inner: slow.inner });
    expectSolved(system, result);
    for (let k = 1; k < slow.bindings.length; k++)
      expect(slow.bindings[k]).toBeLessThanOrEqual(slow.bindings[k - 1] / 10);
    const fixed = { inner: factorization(), omega: slow.bindings[0], maxIterations: 3 * result.totalIterations };
    expect(inexactSpal(system, fixed).converged).toBe(false);
  });

  test("works with a sparse Q and in the P-norm", () => {
    const Q = grid.B.transpose().multiply(grid.G.add(grid.G.transpose())).multiply(grid.B);
    const result = spalbb(grid, { Q, norm: "P", beta: 50 });
    expectSolved(grid, result);
    expect(result.choices.omega).not.toBe(result.choices.initialOmega);
    expect(result.innerMisses).toBe(0);
  });

  test("is not cut for a tolerance that rounding puts out of reach", () => {
    const result = spalbb(grid, { tolerance: 0 });
    expect(result).toMatchObject({ reason: "stagnated", choices: { omegaCuts: 0 } });
    expect(result.residual).toBeLessThan(1e-14);
  });

  test("does not hide an inconsistent system", () => {
    const { G, B, f, g } = gridSystem(8);
    const repeated = CsrMatrix.fromBlocks([[B, B.submatrix([...f.keys()], [0])]]);
    for (const inner of [barzilaiBorwein(), factorization()]) {
      const system = { G, B: repeated, f, g: [...g, g[0] + 1] };
      const result = inexactSpal(system, { inner });
      expect(result.reason).toBe("inconsistent");
      expect(result.totalIterations).toBeLessThan(
        2 * inexactSpal(system, { inner, omega: result.choices.initialOmega }).totalIterations,
      );
    }
  });
});

describe("with an indefinite G", () => {
  test.each([1, 1.2, 3, 30])("an ω that starts at %d times its usual value comes into range", (relativeOmega) => {
    const result = inexactSpal(indefinite, { inner: watched(factorization(), relativeOmega).inner });
    expectNear([...result.x, ...result.y], [1, -3, -1]);
    expect(result.choices.initialOmega).toBeGreaterThan(0.5);
    expect(result.choices.omega).toBeLessThan(0.5);
  });

  test.each([false, true])("a start out of range is reduced until SPAL contracts (deficient B: %s)", (deficient) => {
    let outOfRange = 0;
    forEachSystem({ deficient, indefinite: true }, ({ system }) => {
      const result = inexactSpal(system, { inner: watched(factorization()).inner });
      expectSolved(system, result);
      const assembled = { K: assemble(system).K, multipliers: { last: system.B.columns } };
      const contraction = (omega) => diagnose(assembled, { omega }).contraction.estimate;
      expect(contraction(result.choices.omega)).toBeLessThan(1);
      if (contraction(result.choices.initialOmega) > 1) outOfRange++;
    });
    expect(outOfRange).toBeGreaterThan(3);
  });

  test("a numeric ω is left to diverge", () => {
    const result = inexactSpal(indefinite, { inner: factorization(), omega: 0.6 });
    expect(result).toMatchObject({ reason: "diverged", choices: { omega: 0.6 } });
  });

  test("a Ψ that fails for every ω ends the run after a few cuts", () => {
    const inner = { name: "hopeless", bind: () => ({ solve: () => ({ steps: 1, breakdown: "No." }) }) };
    const result = inexactSpal(indefinite, { inner });
    expect(result).toMatchObject({ reason: "breakdown", residual: 1, totalIterations: 7, choices: { omegaCuts: 6 } });
  });
});

test.each([
  ["inner", { bind: () => ({ solve() {} }) }],
  ["inner", { bind: () => ({ solve: () => ({ accuracy: 0 }) }) }],
  ["inner.relativeOmega", { relativeOmega: 0 }],
])("a malformed solver is refused as %s", (argument, parts) => {
  const inner = { ...barzilaiBorwein(), ...parts };
  expect(() => inexactSpal(grid, { inner })).toThrow(expect.objectContaining({ name: "InputError", argument }));
});

describe("an automatic δ", () => {
  const deltas = (options) => {
    const { inner, calls } = watched(barzilaiBorwein());
    expectSolved(grid, inexactSpal(grid, { ...options, inner }));
    return calls.map(({ delta }) => delta);
  };

  test("is not the default with a numeric ω", () => {
    expect(new Set(deltas({ omega: 1e-3 }))).toEqual(new Set([0.5]));
  });

  test("tightens where the outer step can use it, and saves outer steps", () => {
    const tight = deltas({ omega: 1e-3, delta: "auto" });
    expect(Math.min(...tight)).toBeLessThan(0.01);
    expect(tight.length).toBeLessThan(deltas({ omega: 1e-3 }).length / 2);
  });

  test("stays loose where the outer step is slow", () => {
    expect(new Set(deltas({ omega: 20, delta: "auto" }).slice(5))).toEqual(new Set([0.5]));
  });
});

describe("an adaptive run", () => {
  test("has the same bits for any number of threads", () => {
    const system = gridSystem(150);
    const [one, two] = [1, 2].map((threads) => withoutTimes(spalbb(system, { threads, maxIterations: 80 })));
    expect(one.choices.omega).not.toBe(one.choices.initialOmega);
    expect(two).toEqual(one);
  });

  test.each([
    [2 ** 60, 1],
    [2 ** -60, 2 ** 600],
    [1, 2 ** -600],
  ])("takes the very same steps for K times %d and b times %d", (ofK, ofB) => {
    const { G, B, f, g } = grid;
    const times = (v) => v.map((entry) => ofB * entry);
    const [plain, scaled] = [spalbb(grid), spalbb({ G: G.scale(ofK), B: B.scale(ofK), f: times(f), g: times(g) })];
    expect(scaled.history).toEqual(plain.history);
    expect(scaled.choices.omega).toBe(ofK * plain.choices.omega);
  });

  test.each([
    ["follows ω", grid, barzilaiBorwein()],
    ["is bound anew", indefinite, watched(factorization(), 3).inner],
  ])("gives each right-hand side the bits of its own solve, where Ψ %s", (_, { G, B }, base) => {
    const next = random(2);
    const solver = prepare({ G, B }, { method: "inexact", inner: base });
    const memory = new Set();
    for (const size of [1, 1, 0, 1]) {
      const [f, g] = [B.rows, B.columns].map((length) => randomVector(length, next).map((entry) => size * entry));
      const result = solver.solve({ f, g });
      expect(result.choices.omega === result.choices.initialOmega).toBe(size === 0);
      expect(withoutTimes(result)).toEqual(withoutTimes(inexactSpal({ G, B, f, g }, { inner: base })));
      memory.add(heap.bytesInUse);
    }
    expect(memory.size).toBe(1);
    solver.update({ G: G.scale(2) });
    const rightHandSide = { f: randomVector(B.rows, next) };
    const fresh = inexactSpal({ G: G.scale(2), B, ...rightHandSide }, { inner: base });
    expect(solver.solve(rightHandSide).history).toEqual(fresh.history);
    solver.dispose();
  });

  test("leaves a prepared solver usable when a new binding throws", () => {
    const { inner } = watched(factorization(), 3);
    let bindings = 0;
    const bind = (splitting) => (++bindings === 2 ? JSON.parse("{") : inner.bind(splitting));
    const before = heap.bytesInUse;
    const solver = prepare(indefinite, { method: "inexact", inner: { ...inner, bind } });
    expect(() => solver.solve(indefinite)).toThrow(SyntaxError);
    expectSolved(indefinite, solver.solve(indefinite));
    solver.dispose();
    expect(heap.bytesInUse).toBe(before);
  });
});
