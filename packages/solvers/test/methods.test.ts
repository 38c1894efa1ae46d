import { heap } from "@spal/kernels/wasm";
import {
  augmentedUzawa,
  barzilaiBorwein,
  CsrMatrix,
  factorization,
  inexactSpal,
  op,
  prepare,
  solve,
  spal,
  spalbb,
} from "@spal/solvers";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { denseSolve, difference, norm, saddleResidual, times } from "../../../test/linear-algebra";
import { assemble, convectionDiffusion, gridSystem } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";
import { expectNear, expectSolved, METHODS } from "./support";

const dot = (u, v) => u.reduce((sum, entry, i) => sum + entry * v[i], 0);

/** Small systems with each kind of Q, with and without C, and the dense matrices of their splitting. */
const splittings = fc
  .record({
    side: fc.integer({ min: 2, max: 6 }),
    seed: fc.nat(),
    kind: fc.constantFrom("identity", "diagonal", "sparse"),
    withC: fc.boolean(),
    omega: fc.constantFrom(0.01, 0.3, 2),
  })
  .map(({ side, seed, kind, withC, omega }) => {
    const system = gridSystem(side, { seed });
    const { rows: n, columns: m } = system.B;
    const gram = system.B.transpose().multiply(system.G.add(system.G.transpose())).multiply(system.B).scale(0.02);
    if (withC) system.C = gram.scale(0.5);
    const diagonal = randomVector(m, random(seed)).map((entry) => 3 ** entry);
    const Q = { identity: undefined, diagonal, sparse: gram }[kind];
    const denseQ = (kind === "sparse" ? gram : CsrMatrix.fromDiagonal(Q ?? diagonal.map(() => 1))).toDense();
    const { K, b } = assemble(system);
    const M = K.toDense().map((row, i) =>
      row.map((entry, j) => entry + (i >= n && j >= n ? omega * denseQ[i - n][j - n] : 0)),
    );
    return { system, n, omega, Q, denseQ, K, b, M };
  });
const forEachSplitting = (check) => fc.assert(fc.property(splittings, check), { seed: 5, numRuns: 40 });

/** Wraps an inner solver, and records the r and d of each call. */
function recording(inner, calls) {
  return {
    name: "recording",
    bind(splitting) {
      const psi = inner.bind(splitting);
      const solve = (task) => {
        const report = psi.solve(task);
        calls.push({ r: task.r.toArray(), d: task.d.toArray(), delta: task.delta });
        return report;
      };
      return { ...psi, solve };
    },
  };
}

test("SPAL takes the steps z ← z − M⁻¹(Kz − b)", () => {
  forEachSplitting(({ system, omega, Q, K, b, M }) => {
    const result = spal(system, { omega, Q, maxIterations: 3, tolerance: 0 });
    let z = new Float64Array(b.length);
    for (let k = 1; k <= 3; k++) {
      z = difference(z, denseSolve(M, difference(times(K, z), b)));
      expect(result.history[k]).toBeCloseTo(norm(difference(times(K, z), b)) / norm(b), 12);
    }
  });
});

test("the augmented Uzawa method takes the steps of its formula", () => {
  forEachSplitting(({ system: { G, B, f, g }, omega: gamma, Q, denseQ }) => {
    const rho = 1.5 * gamma;
    const Bt = B.transpose();
    const columns = B.toDense().map((row) => times(B, denseSolve(denseQ, row)));
    const S = G.toDense().map((row, i) => row.map((entry, j) => entry + columns[j][i] / gamma));
    const { history } = augmentedUzawa({ G, B, f, g }, { gamma, rho, Q, maxIterations: 3, tolerance: 0 });
    let y = Array.from(g, () => 0);
    for (let k = 1; k <= 3; k++) {
      const shifted = denseSolve(denseQ, g).map((entry, j) => entry / gamma + y[j]);
      const x = denseSolve(S, difference(f, times(B, shifted)));
      y = denseSolve(
        denseQ,
        times(Bt, x).map((entry, j) => entry + g[j]),
      ).map((entry, j) => y[j] + entry / rho);
      expect(history[k]).toBeCloseTo(saddleResidual({ G, B, f, g }, { x, y }), 10);
    }
  });
});

test.each(["bb2", "bb1", "minimal-gradient"])(
  "SPALBB with %s follows a plain transcription step by step",
  (stepRule) => {
    forEachSplitting(({ system, omega, Q, K, b, M }) => {
      const { history } = spalbb(system, { omega, Q, stepRule, maxIterations: 12, tolerance: 0 });
      let z = new Float64Array(b.length);
      let delayed = Number.NaN;
      for (let step = 0; step < 12; ) {
        const r = difference(times(K, z), b);
        for (let s = r; norm(s) > 0.5 * norm(r) && step < 12; ) {
          const q = times(M, s);
          const own = stepRule === "bb1" ? dot(s, s) / dot(s, q) : dot(s, q) / dot(q, q);
          const alpha = step === 0 || stepRule === "minimal-gradient" ? own : delayed;
          delayed = own;
          z = z.map((entry, i) => entry - alpha * s[i]);
          s = s.map((entry, i) => entry - alpha * q[i]);
          expect(history[++step] / (norm(difference(times(K, z), b)) / norm(b))).toBeCloseTo(1, 6);
        }
      }
    });
  },
);

test.each(["2", "P"])("each call of Ψ meets its δ in the %s-norm, and inexact SPAL converges", (normName) => {
  forEachSplitting(({ system, n, omega, Q, denseQ, M }) => {
    const calls = [];
    const beta = normName === "P" ? 0.2 : undefined;
    const delta = (k) => 0.5 / (k + 1);
    const result = inexactSpal(system, {
      omega,
      Q,
      delta,
      norm: normName,
      beta,
      inner: recording(barzilaiBorwein(), calls),
    });
    expectSolved(system, result);
    const size = (v) =>
      beta ? Math.sqrt(norm(v.slice(0, n)) ** 2 + beta * dot(v.slice(n), denseSolve(denseQ, v.slice(n)))) : norm(v);
    for (const [k, { r, d }] of calls.slice(0, -1).entries()) {
      expect(size(difference(r, times(M, d)))).toBeLessThanOrEqual(delta(k) * size(Array.from(r)) * (1 + 1e-9));
    }
  });
});

test("the last term of a sequence of δ repeats", () => {
  const calls = [];
  inexactSpal(gridSystem(6), { delta: [0.4, 0.2], inner: recording(barzilaiBorwein(), calls) });
  expect(calls.slice(0, 4).map(({ delta }) => delta)).toEqual([0.4, 0.2, 0.2, 0.2]);
});

test.each(["single", "double"])("the factorization in %s precision is an inner solver like any other", (precision) => {
  const system = gridSystem(10);
  const result = inexactSpal(system, {
    omega: 1e-3,
    delta: 1e-10,
    inner: factorization({ precision }),
    tolerance: 1e-12,
  });
  expectSolved(system, result, 1e-12);
  expect(result).toMatchObject({ innerMisses: 0, choices: { inner: "factorization" } });
  expect(result.outerIterations).toBeLessThanOrEqual(5);
});

test.each(["auto", "spalbb", "gmres", "bicgstab"])("%s solves from products with G, B and Bᵀ alone", (method) => {
  const system = {
    ...gridSystem(6),
    C: convectionDiffusion(4)
      .submatrix([...Array(12).keys()], [...Array(12).keys()])
      .scale(-1),
    form: "symmetric",
  };
  const operator = (A) => ({
    rows: A.rows,
    columns: A.columns,
    apply: (x, y) => y.set(times(A, x)),
    applyTranspose: (x, y) => y.set(times(A.transpose(), x)),
  });
  const matrixFree = { ...system, G: operator(system.G), B: operator(system.B), C: operator(system.C) };
  expectSolved(system, solve(matrixFree, { method }));
});

test("a method that factors says that it needs entries", () => {
  const system = gridSystem(3);
  expect(() => spal({ ...system, G: { rows: 9, columns: 9, apply() {} } })).toThrow(/needs the entries/);
});

test("SPALBB recognises an inconsistent system whose residual takes time to settle", () => {
  const { G, B, f, g } = gridSystem(8);
  const repeated = CsrMatrix.fromBlocks([[B, B.submatrix([...f.keys()], [0])]]);
  const result = spalbb({ G, B: repeated, f, g: [...g, g[0] + 1] }, { omega: 0.1 });
  expect(result.reason).toBe("inconsistent");
  expect(result.residual).toBeCloseTo(Math.SQRT1_2 / norm([...f, ...g, g[0] + 1]), 6);
});

describe.each(METHODS)("%s", (method) => {
  const system = gridSystem(12);

  test("leaves its input alone, and reports what it did", () => {
    const copy = structuredClone(system);
    const seen = [];
    const result = solve(system, { method, onIteration: (progress) => seen.push(progress) });
    expectSolved(system, result);
    expect(structuredClone(system)).toEqual(copy);
    expect(result.method).toBe(method === "auto" ? "spal" : method);
    expect(result.residual).toBeCloseTo(saddleResidual(system, result), 14);
    expect([result.history[0], result.history.at(-1), result.history.length]).toEqual([
      1,
      result.residual,
      seen.length + 1,
    ]);
    expect(seen.map(({ iteration }) => iteration)).toEqual(
      Array.from({ length: result.totalIterations }, (_, k) => k + 1),
    );
    expect(seen.at(-1).outerIteration).toBe(result.outerIterations);
  });

  test("obeys each way to stop it, and can be resumed", () => {
    const options = { method, tolerance: 1e-14 };
    expect(solve(system, { ...options, onIteration: () => false })).toMatchObject({
      reason: "stopped",
      totalIterations: 1,
    });
    expect(solve(system, { ...options, timeLimit: 0 })).toMatchObject({ reason: "time limit", totalIterations: 0 });
    const first = solve(system, { ...options, maxIterations: 1 });
    expect(first).toMatchObject({ reason: "iteration limit", totalIterations: 1 });
    expectNear([solve({ ...system, initialGuess: first }, options).history[0]], [first.residual]);
  });

  test("frees its memory, also when the caller's code throws", () => {
    solve(system, { method });
    const before = heap.bytesInUse;
    solve(system, { method });
    expect(() => solve(system, { method, onIteration: () => JSON.parse("{") })).toThrow(SyntaxError);
    expect(heap.bytesInUse).toBe(before);
  });
});

test("SPALBB returns the best of all its steps, which is seldom the last", () => {
  const system = gridSystem(12);
  for (let maxIterations = 5; maxIterations < 60; maxIterations += 3) {
    const result = spalbb(system, { omega: 0.01, maxIterations });
    expect(saddleResidual(system, result)).toBeCloseTo(Math.min(...result.history), 12);
  }
});

test("a recurrence that has drifted cannot make the result worse than the start", () => {
  const system = gridSystem(6);
  const drifting = {
    name: "drifting",
    bind: () => ({
      solve({ r, rNorm, d, step }) {
        d.view().fill(1e6);
        step(rNorm / 2);
        return { steps: 1, accuracy: 0.5, residual: r };
      },
    }),
  };
  const guess = { x: new Float64Array(system.G.rows).fill(0.5), y: new Float64Array(system.B.columns) };
  const options = { inner: drifting, omega: 1, maxIterations: 3 };
  expect(inexactSpal(system, options).residual).toBe(1);
  const result = inexactSpal({ ...system, initialGuess: guess }, options);
  expect({ x: result.x, y: result.y }).toEqual(guess);
  expect(result.residual).toBeCloseTo(saddleResidual(system, guess), 12);
});

test("a prepared solver keeps nothing of one right-hand side for the next, and leaves its results alone", () => {
  const system = gridSystem(6);
  const solver = prepare({ G: system.G, B: system.B });
  const first = solver.solve(system);
  const second = solver.solve({ f: system.f });
  solver.dispose();
  expectSolved(system, first);
  expectSolved({ ...system, g: new Float64Array(system.B.columns) }, second);
});

test("SPALBB stores the matrix and eight vectors, and allocates nothing while it iterates", () => {
  const system = gridSystem(200);
  const { K } = assemble(system);
  solve(gridSystem(2), { method: "spalbb" });
  const before = heap.bytesInUse;
  const seen = new Set();
  spalbb(system, { omega: 0.1, maxIterations: 200, onIteration: () => seen.add(heap.bytesInUse - before) });
  expect(seen.size).toBe(1);
  const matrix = 12 * K.entries + 3 * K.rows;
  expect([...seen][0]).toBeLessThan(matrix + 8 * 8 * K.rows);
});

/** Richardson steps, except in the outer steps after `from` up to `to`. */
const pausing = (from, to, followsOmega) => ({
  name: "Richardson with a pause",
  bind: ({ space }) => ({
    followsOmega,
    solve({ r, d, outerStep }) {
      if (outerStep <= from || outerStep > to) space.run(op.scale(d, 0.1, r));
      return { steps: 1 };
    },
  }),
});

function deltasAskedOf(inner) {
  const [system, calls] = [gridSystem(6), []];
  expectSolved(system, inexactSpal(system, { omega: 1, inner: recording(inner, calls) }));
  return [...new Set(calls.map(({ delta }) => delta))];
}

test("a run that pauses for twice as long as it has run keeps its δ", () => {
  expect(deltasAskedOf(pausing(40, 120, false))).toEqual([0.5]);
});

test("an early pause does not change the δ of an unpreconditioned solver under a fixed ω", () => {
  expect(deltasAskedOf(pausing(2, 300, true))).toEqual([0.5]);
  expect(deltasAskedOf(pausing(2, 30, false))).toContain(0.25);
});
