// What optimisers and adjoint codes ask of a prepared solver: transposes, other sizes, many right-hand sides.
import { heap } from "@spal/kernels/wasm";
import { CsrMatrix, prepare, solve } from "@spal/solvers";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { denseSolve, residualOf } from "../../../test/linear-algebra";
import { assemble, gridSystem, shuffled } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";
import { runScript } from "../../../test/scripts";
import { expectNear, expectSolved, METHODS } from "./support";

function prepared(matrices, options) {
  const solver = prepare(matrices, options);
  onTestFinished(() => solver.dispose());
  return solver;
}

const join = ({ G, B, C, form }) =>
  CsrMatrix.fromBlocks([
    [G, B],
    [B.transpose().scale(form === "symmetric" ? 1 : -1), C],
  ]);

describe("a transposed solve", () => {
  const forms = fc.constantFrom("skew", "symmetric");
  const cases = [fc.nat(), fc.integer({ min: 2, max: 6 }), forms, fc.constantFrom(0, -3.3, -12), fc.boolean()];

  test("agrees with dense algebra, for blocks and for any order and signs, with G definite or not", () => {
    const property = fc.property(...cases, (seed, side, form, shift, withC) => {
      const next = random(seed);
      const { G, B, f, g } = gridSystem(side, { seed });
      const C = withC ? CsrMatrix.from(Array.from(g, () => randomVector(g.length, next))) : undefined;
      const blocks = { G: G.add(CsrMatrix.identity(G.rows), shift), B, C, form };
      const b = [...f, ...g];
      const expected = denseSolve(join(blocks).transpose().toDense(), b);
      const solver = prepared(blocks, { tolerance: 1e-11 });
      for (const { x, y } of [solver.solve({ f, g, transpose: true }), solve({ ...blocks, f, g, transpose: true })]) {
        expectNear([...x, ...y], expected);
      }
      expectSolved({ ...blocks, f, g }, solver.solve({ f, g }));

      const order = shuffled(b.length, next);
      const K = join(blocks)
        .submatrix(order, order)
        .scaleRows(b.map(() => (next() < 0.5 ? -1 : 1)));
      const { z } = prepared({ K }, { tolerance: 1e-11 }).solve({ b, transpose: true });
      expectNear(z, denseSolve(K.transpose().toDense(), b));
    });
    fc.assert(property, { seed: 9, numRuns: 40 });
  });

  test("uses the factor in hand", () => {
    const { K, b } = assemble(gridSystem(12));
    const solver = prepared({ K });
    const counts = [true, false, true].map((transpose) => solver.solve({ b, transpose }).choices.factorizations);
    expect(counts).toEqual([1, 0, 0]);
  });

  test("solves with repeated constraints, and starts from a guess in the caller's signs", () => {
    const { G, B } = gridSystem(6);
    const K = join({ G: G.scale(-1), B: CsrMatrix.fromBlocks([[B, B]]), form: "symmetric" });
    const b = K.applyTranspose(randomVector(K.rows, random(1)));
    const { z } = prepared({ K }).solve({ b, transpose: true });
    expect(residualOf(K.transpose(), z, b)).toBeLessThan(1e-8);
    expect(prepared({ K }).solve({ b, transpose: true, initialGuess: z }).history[0]).toBeLessThan(1e-8);
  });

  test.each(METHODS)("works with %s, follows an update, and frees its memory", (method) => {
    const [first, second] = [assemble(gridSystem(6)), assemble(gridSystem(6, { wind: 0.7, seed: 2 }))];
    solve({ ...first, transpose: true }, { method });
    const before = heap.bytesInUse;
    const solver = prepare({ K: first.K, transpose: true }, { method });
    for (const { K, b } of [first, second]) {
      solver.update({ K });
      expect(residualOf(K.transpose(), solver.solve({ b }).z, b)).toBeLessThanOrEqual(1e-8);
      expect(residualOf(K, solver.solve({ b, transpose: false }).z, b)).toBeLessThanOrEqual(1e-8);
    }
    solver[Symbol.dispose]();
    expect(heap.bytesInUse).toBe(before);
  });

  test("needs applyTranspose of an operator", () => {
    const system = gridSystem(5);
    const forward = (A) => ({ rows: A.rows, columns: A.columns, apply: (x, y) => A.apply(x, y) });
    const both = (A) => ({ ...forward(A), applyTranspose: (x, y) => A.applyTranspose(x, y) });
    const transposed = { ...system, B: both(system.B), transpose: true };
    expect(() => solve({ ...transposed, G: forward(system.G) })).toThrow(/matrix-free G needs applyTranspose/);
    const { x, y } = solve({ ...transposed, G: both(system.G) });
    const { K, b } = assemble(system);
    expect(residualOf(K.transpose(), [...x, ...y], b)).toBeLessThanOrEqual(1e-8);
  });
});

describe("an update of another size", () => {
  test.each(METHODS)("works with %s", (method) => {
    const base = gridSystem(6);
    const all = base.f.map((_, i) => i);
    const fewer = { ...base, B: base.B.submatrix(all, [0, 5, 7]), g: [1, 2, 3] };
    const none = { ...base, B: CsrMatrix.zeros(36, 0), g: [] };
    const [blocks, assembled] = [prepared(base, { method }), prepared(assemble(base), { method })];
    for (const system of [fewer, gridSystem(8), none, gridSystem(3), base]) {
      blocks.update({ G: system.G, B: system.B });
      expectSolved(system, blocks.solve(system));
      const { K, b } = assemble(system);
      assembled.update({ K });
      const { z, y } = assembled.solve({ b });
      expect(residualOf(K, z, b)).toBeLessThanOrEqual(1e-8);
      expect(y).toHaveLength(system.g.length);
    }
  });

  test("takes new multipliers, and keeps a stride", () => {
    const solver = prepared({ K: CsrMatrix.identity(4), multipliers: { every: 2 } });
    solver.update({ K: CsrMatrix.identity(6) });
    const b = [1, 2, 3, 4, 5, 6];
    expectNear(solver.solve({ b }).y, [2, 4, 6]);
    solver.update({ multipliers: [0, 1, 2] });
    expectNear(solver.solve({ b }).y, [1, 2, 3]);
  });

  test("that an option does not fit leaves the solver as it was", () => {
    const system = gridSystem(6);
    const solver = prepared(system, { method: "spal", Q: system.g.map(() => 1) });
    const { G, B } = gridSystem(4);
    expect(() => solver.update({ G, B })).toThrow(/Q must have length 5/);
    expectSolved(system, solver.solve(system));
  });
});

describe("solveMany", () => {
  const { K } = assemble(gridSystem(12));
  const sides = Array.from({ length: 20 }, (_, k) => ({
    b: randomVector(K.rows, random(k + 1)),
    transpose: k % 3 === 0,
  }));

  test.each(["auto", "gmres"])("gives a result for each right-hand side with %s", (method) => {
    const solver = prepared({ K }, { method });
    const results = solver.solveMany(sides);
    expect(results).toHaveLength(sides.length);
    for (const [k, { b, transpose }] of sides.entries()) {
      expect(results[k].converged).toBe(true);
      expect(residualOf(transpose ? K.transpose() : K, results[k].z, b)).toBeLessThanOrEqual(1e-8);
    }
    expect(solver.solveMany([])).toEqual([]);
  });

  test("names a bad right-hand side before it solves any", () => {
    let steps = 0;
    const solver = prepared({ K }, { onIteration: () => steps++ });
    expect(() => solver.solveMany([sides[1], { b: [1] }])).toThrow(/In right-hand side 1: b must have length/);
    expect(() => solver.solveMany(sides[1])).toThrow(/must be an array/);
    expect(steps).toBe(0);
  });
});

test("forgotten solvers are named when memory runs out, and freed once they are collected", () => {
  const { message, leaked, z } = runScript(
    `const { CsrMatrix, prepare, solve } = await import("@spal/solvers");
    const { heap } = await import("@spal/kernels/wasm");
    const K = CsrMatrix.identity(1000), b = new Float64Array(1000).fill(3);
    // Each WebAssembly module takes memory for good when it is first used.
    solve({ K, b }, { memoryLimit: 1 });
    const kept = prepare({ K });
    kept.solve({ b });
    const before = heap.bytesInUse;
    const ballast = heap.allocate(heap.bytesAvailable - 2 ** 20);
    let message;
    try {
      for (let k = 0; k < 1000; k++) prepare({ K }).solve({ b });
    } catch (error) {
      // An error keeps the objects on its stack alive until that has been read.
      message = error.stack;
    }
    heap.free(ballast);
    for (let turn = 0; turn < 100 && heap.bytesInUse > before; turn++) {
      gc();
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    console.log(JSON.stringify({ message, leaked: heap.bytesInUse - before, z: kept.solve({ b }).z[0] }));`,
    ["--expose-gc"],
  );
  expect(message).toMatch(/\d+ other prepared solvers hold memory: call dispose\(\)/);
  expect(leaked).toBe(0);
  expect(z).toBeCloseTo(3, 7);
});
