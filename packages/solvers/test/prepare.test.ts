import { heap } from "@spal/kernels/wasm";
import { CsrMatrix, InputError, MemoryError, prepare, solve } from "@spal/solvers";
import { describe, expect, onTestFinished, test } from "vitest";
import { residualOf } from "../../../test/linear-algebra";
import { assemble, convectionDiffusion, gridSystem, sparse } from "../../../test/matrices";
import { expectSolved, METHODS } from "./support";

function prepared(matrices, options) {
  const solver = prepare(matrices, options);
  onTestFinished(() => solver.dispose());
  return solver;
}

/** Diffusion on a cube, whose factor costs many solves. */
function cube(side, reaction) {
  const n = side ** 3;
  const G = sparse(n, n, (add) => {
    for (let i = 0; i < n; i++) {
      add(i, i, 6 + reaction * (1 + (i % 7)));
      for (const step of [1, side, side * side].filter((step) => Math.floor(i / step) % side > 0)) {
        add(i, i - step, -1.2);
        add(i - step, i, -0.8);
      }
    }
  });
  const B = sparse(n, 50, (add) => Array.from({ length: 50 }, (_, j) => add(11 * j, j, 1)));
  return { G, B, f: new Float64Array(n).fill(1), g: new Float64Array(50).fill(1) };
}

describe.each(METHODS)("%s", (method) => {
  const system = gridSystem(8);

  test("gives each right-hand side the bits of a solve of its own", () => {
    const solver = prepared(system, { method });
    for (const seed of [2, 3, 4]) {
      const { f, g } = gridSystem(8, { seed });
      expect(solver.solve({ f, g }).x).toEqual(solve({ ...system, f, g }, { method }).x);
    }
  });

  test("follows updates of the values and of the pattern", () => {
    const solver = prepared(system, { method });
    const far = sparse(64, 64, (add) => Array.from({ length: 64 }, (_, i) => add(i, (i * 29 + 5) % 64, 0.3)));
    const current = { ...system };
    for (const changes of [
      { G: convectionDiffusion(8, 0.6, 2) },
      { G: system.G.add(far) },
      { B: system.B.scale(2), C: CsrMatrix.identity(21) },
    ]) {
      solver.update(changes);
      expectSolved(Object.assign(current, changes), solver.solve(system));
    }
  });

  test("is unharmed by bad input, frees everything, and then refuses to work", () => {
    solve(system, { method });
    const before = heap.bytesInUse;
    const solver = prepare(system, { method });
    expect(() => solver.update({ G: CsrMatrix.identity(3) })).toThrow(InputError);
    expect(() => solver.update({ H: system.G })).toThrow(InputError);
    expect(() => solver.solve({ f: [1] })).toThrow(InputError);
    solver.update({});
    const result = solver.solve(system);
    solver.dispose();
    solver.dispose();
    expect(heap.bytesInUse).toBe(before);
    solve(gridSystem(8, { seed: 9 }), { method });
    expectSolved(system, result);
    expect(() => solver.solve(system)).toThrow(/disposed/);
  });
});

test("the factor is made once, and its time is counted once", () => {
  const system = gridSystem(10);
  const solver = prepared(system);
  expect(solver.solve(system).choices.factorizations).toBe(1);
  expect(solver.solve(system)).toMatchObject({ choices: { factorizations: 0 }, seconds: { setup: 0 } });
});

test("an update keeps a costly factor while the matrix changes little, and replaces it when it changes much", () => {
  const solver = prepared(cube(24, 0.1));
  solver.solve(cube(24, 0.1));
  for (const [reaction, factorizations] of [
    [0.1001, 0],
    [300, 1],
  ]) {
    const system = cube(24, reaction);
    solver.update({ G: system.G });
    const result = solver.solve(system);
    expectSolved(system, result);
    expect(result.choices.factorizations).toBe(factorizations);
  }
});

test("an old factor is not tried on a matrix whose entries have all changed, unless by a common factor", () => {
  const { K, b } = assemble(cube(24, 0.1));
  const solver = prepared({ K });
  const fresh = solver.solve({ b }).totalIterations;
  const update = (next) => {
    solver.update({ K: next });
    const result = solver.solve({ b });
    expect(residualOf(next, result.z, b)).toBeLessThanOrEqual(1e-8);
    return result;
  };
  expect(update(K.scale(3)).choices.factorizations).toBe(0);
  const weights = CsrMatrix.fromDiagonal(b.map((_, i) => 3 ** (i % 4)));
  const changed = update(weights.multiply(K).multiply(weights));
  expect(changed.choices).toMatchObject({ factorizations: 1, accelerated: false });
  expect(changed.totalIterations).toBeLessThanOrEqual(fresh + 1);
});

test.each(METHODS)("%s: refused input leaves no copy of an assembled matrix behind", (method) => {
  const { K, b } = assemble(gridSystem(6));
  solve({ K, b }, { method });
  const before = heap.bytesInUse;
  expect(() => solve({ K, b: [1] }, { method })).toThrow(InputError);
  expect(() => solve({ K, b, transpose: 3 }, { method })).toThrow(InputError);
  const solver = prepare({ K }, { method });
  expect(() => solver.solve({ b: [1], transpose: true })).toThrow(InputError);
  expect(() => solver.update({ K: K.scale(2), multipliers: [-1] })).toThrow(InputError);
  expect(residualOf(K, solver.solve({ b }).z, b)).toBeLessThanOrEqual(1e-8);
  solver.dispose();
  expect(heap.bytesInUse).toBe(before);
});

test("a factor beyond the memory limit is refused with its size, and a failed update leaves the old matrix", () => {
  const system = cube(12, 0.1);
  expect(() => solve(system, { method: "spal", memoryLimit: 1000 })).toThrow(MemoryError);
  const diagonal = { ...system, G: CsrMatrix.identity(12 ** 3) };
  const memoryLimit = solve(system, { method: "spal" }).choices.factorBytes - 1;
  const solver = prepared(diagonal, { method: "spal", memoryLimit });
  expect(() => solver.update({ G: system.G })).toThrow(/needs .* of memory/);
  expectSolved(diagonal, solver.solve(system));
});

test("an assembled matrix can be updated", () => {
  const solver = prepared({ K: assemble(gridSystem(6)).K });
  const { K, b } = assemble(gridSystem(6, { wind: 0.9, seed: 2 }));
  solver.update({ K });
  expect(residualOf(K, solver.solve({ b }).z, b)).toBeLessThanOrEqual(1e-8);
});

test("a solver cannot be changed from inside its own solve", () => {
  const system = gridSystem(4);
  const solver = prepared(system, { onIteration: () => solver.dispose() });
  expect(() => solver.solve(system)).toThrow(/middle of a solve/);
});
