import { heap } from "@spal/kernels/wasm";
import { bicgstab, CsrMatrix, cg, fgmres, gmres, InputError } from "@spal/krylov";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { denseSolve, norm, relativeError, residualOf, times } from "../../../test/linear-algebra";
import { assemble, convectionDiffusion, gridSystem, sparse } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";

const METHODS = Object.entries({ gmres, fgmres, bicgstab, cg });
const poisson = convectionDiffusion(20);
const b = randomVector(400, random(1));

describe.each(METHODS)("%s", (name, method) => {
  test("solves random systems, with and without a preconditioner", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 14 }), fc.nat(), fc.boolean(), (side, seed, precondition) => {
        const next = random(seed);
        const D = CsrMatrix.fromDiagonal(randomVector(side * side, next).map((entry) => 3 ** entry));
        const A = D.multiply(convectionDiffusion(side, name === "cg" ? 0 : next())).multiply(D);
        const b = randomVector(A.rows, next);
        const preconditioner = precondition
          ? CsrMatrix.fromDiagonal(A.diagonal().map((entry) => 1 / entry))
          : undefined;
        const result = method({ A, b }, { tolerance: 1e-10, preconditioner });
        expect(result).toMatchObject({ converged: true, reason: "converged", method: name });
        expect(residualOf(A, result.x, b)).toBeLessThanOrEqual(1e-10);
        expect(result.residual).toBeCloseTo(residualOf(A, result.x, b), 14);
        expect(result.history).toHaveLength(result.totalIterations + 1);
      }),
      { seed: 4, numRuns: 40 },
    );
  });

  test("needs no step for b = 0 or an exact guess, and one for the identity or an exact preconditioner", () => {
    const zero = method({ A: poisson, b: new Float64Array(400), initialGuess: b });
    expect(zero).toMatchObject({ converged: true, totalIterations: 0, residual: 0, x: new Float64Array(400) });
    expect(method({ A: poisson, b: times(poisson, b), initialGuess: b })).toMatchObject({
      converged: true,
      totalIterations: 0,
      x: b,
    });
    expect(method({ A: CsrMatrix.identity(400), b })).toMatchObject({ converged: true, totalIterations: 1 });
    const A = convectionDiffusion(3);
    const preconditioner = { rows: 9, columns: 9, apply: (r, z) => z.set(denseSolve(A.toDense(), r)) };
    expect(method({ A, b: b.slice(0, 9) }, { preconditioner })).toMatchObject({ converged: true, totalIterations: 1 });
  });

  test.each([
    [1e-18, 1],
    [1e18, 1],
    [1, 1e-18],
    [1, 1e18],
    [1, 1e-200],
    [1, 1e200],
  ])("is indifferent to A times %d and b times %d", (a, c) => {
    const plain = method({ A: poisson, b });
    const scaled = method({ A: poisson.scale(a), b: b.map((entry) => c * entry) });
    expect(scaled.converged).toBe(true);
    expect(
      relativeError(
        scaled.x.map((entry) => (entry * a) / c),
        plain.x,
      ),
    ).toBeLessThan(1e-6);
  });

  test("takes exactly the steps allowed, and returns their progress", () => {
    const result = method({ A: poisson, b }, { maxIterations: 10 });
    expect(result).toMatchObject({ converged: false, reason: "iteration limit", totalIterations: 10 });
    expect(residualOf(poisson, result.x, b)).toBeCloseTo(Math.min(...result.history), 12);
    expect(result.residual).toBeLessThan(0.5);
  });

  test("stops at the word of onIteration, and at the time limit", () => {
    const stopped = method({ A: poisson, b }, { onIteration: ({ iteration }) => iteration < 3 });
    expect(stopped).toMatchObject({ converged: false, reason: "stopped", totalIterations: 3 });
    expect(method({ A: poisson, b }, { timeLimit: 0 })).toMatchObject({
      reason: "time limit",
      totalIterations: 0,
      residual: 1,
    });
  });

  test("gives up promptly on a tolerance below rounding, with its best iterate", () => {
    const result = method({ A: poisson, b }, { tolerance: 1e-30 });
    expect(result).toMatchObject({ converged: false, reason: "stagnated" });
    expect(result.totalIterations).toBeLessThan(3000);
    expect(residualOf(poisson, result.x, b)).toBeLessThan(1e-14);
  });

  test("solves from products alone, with the same bits", () => {
    const A = { rows: 400, columns: 400, apply: (x, y) => y.set(times(poisson, x)) };
    expect(method({ A, b }).x).toEqual(method({ A: poisson, b }).x);
  });

  test("survives an operator that returns NaN or throws, and frees its memory", () => {
    const before = heap.bytesInUse;
    const result = method({ A: { rows: 400, columns: 400, apply: (_, y) => y.fill(Number.NaN) }, b });
    expect(result).toMatchObject({ converged: false, reason: "breakdown" });
    expect(result.x.every(Number.isFinite)).toBe(true);
    const failing = { rows: 400, columns: 400, apply: () => JSON.parse("{") };
    expect(() => method({ A: failing, b })).toThrow(SyntaxError);
    expect(heap.bytesInUse).toBe(before);
  });

  test.each([
    ["b", { b: [1] }, {}],
    ["b", { b: b.with(3, Number.NaN) }, {}],
    ["A", { A: CsrMatrix.zeros(400, 3) }, {}],
    ["initialGuess", { initialGuess: [1] }, {}],
    ["tol", {}, { tol: 1e-3 }],
    ["tolerance", {}, { tolerance: -1 }],
    ["threads", {}, { threads: 0 }],
    ["restart", {}, { restart: 0 }],
    ["preconditioner", {}, { preconditioner: CsrMatrix.identity(3) }],
  ])("names a bad %s", (argument, system, options) => {
    const call = () => method({ A: poisson, b, ...system }, options);
    expect(call).toThrow(InputError);
    expect(call).toThrow(expect.objectContaining({ argument }));
  });
});

test("GMRES has the least residual of the Krylov space at each step", () => {
  const A = convectionDiffusion(4, 0.8);
  const rhs = b.slice(0, 16);
  const { history } = gmres({ A, b: rhs }, { maxIterations: 4 });
  const images = [times(A, rhs)];
  for (let k = 1; k <= 4; k++) {
    const gram = images.map((u) => [
      ...times(
        images.map((v) => [...v]),
        u,
      ),
    ]);
    const weights = denseSolve(
      gram,
      times(
        images.map((v) => [...v]),
        rhs,
      ),
    );
    const residual = rhs.map((entry, i) => images.reduce((rest, v, j) => rest - weights[j] * v[i], entry));
    expect(history[k]).toBeCloseTo(norm(residual) / norm(rhs), 9);
    images.push(times(A, images.at(-1)));
  }
});

test("GMRES never converges on the residual that a bad preconditioner shows", () => {
  const A = CsrMatrix.identity(2);
  const result = gmres({ A, b: [1, 1] }, { preconditioner: CsrMatrix.fromDiagonal([1, 1e-12]) });
  expect(result.converged).toBe(residualOf(A, result.x, [1, 1]) <= 1e-8);
});

test("GMRES(24) stagnates promptly on the cyclic shift of order 25, which GMRES(25) solves", () => {
  const A = sparse(25, 25, (add) => Array.from({ length: 25 }, (_, i) => add((i + 1) % 25, i, 1)));
  const e1 = new Float64Array(25).fill(1, 0, 1);
  const result = gmres({ A, b: e1 }, { restart: 24 });
  expect(result).toMatchObject({ converged: false, reason: "stagnated", residual: 1 });
  expect(result.totalIterations).toBeLessThanOrEqual(3 * 24);
  expect(gmres({ A, b: e1 }, { restart: 25 })).toMatchObject({ converged: true, totalIterations: 25 });
});

test("FGMRES takes a preconditioner that changes, here another solver", () => {
  const A = convectionDiffusion(20, 0.5);
  const preconditioner = {
    rows: 400,
    columns: 400,
    apply: (r, z) => z.set(bicgstab({ A, b: r }, { tolerance: 0.1 }).x),
  };
  const result = fgmres({ A, b }, { preconditioner });
  expect(residualOf(A, result.x, b)).toBeLessThanOrEqual(1e-8);
  expect(result.totalIterations).toBeLessThanOrEqual(8);
});

test("BiCGSTAB gets past rᵀKr = 0 for a saddle-point system with f = 0", () => {
  const system = gridSystem(8);
  for (const { K, b } of [
    assemble({ ...system, f: system.f.fill(0) }),
    {
      K: CsrMatrix.fromDense([
        [2, 1],
        [-1, 0],
      ]),
      b: [0, 3],
    },
  ]) {
    expect(residualOf(K, bicgstab({ A: K, b }).x, b)).toBeLessThanOrEqual(1e-8);
  }
});

test("CG says that it needs a definite matrix", () => {
  const result = cg({ A: CsrMatrix.fromDiagonal([1, -1]), b: [1, 1] });
  expect(result).toMatchObject({
    converged: false,
    reason: "breakdown",
    message: expect.stringContaining("positive definite"),
  });
});

test("GMRES recognises a right-hand side outside the range", () => {
  const result = gmres({
    A: CsrMatrix.fromDense([
      [1, 1],
      [1, 1],
    ]),
    b: [1, 0],
  });
  expect(result.reason).toBe("inconsistent");
  expect(result.residual).toBeCloseTo(Math.SQRT1_2, 12);
});
