import { heap } from "@spal/kernels/wasm";
import { CsrMatrix, MemoryError, prepare, solve } from "@spal/solvers";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { relativeError } from "../../../test/linear-algebra";
import { gridSystem, sparse } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";
import { boxFlow } from "./flows";
import { expectSolved, small } from "./support";
import { taylorHood } from "./taylor-hood";

const memoryLimit = 1000;

test("operators are solved by SPALBB, and the result says why", () => {
  const system = gridSystem(6);
  const { G } = system;
  const result = solve({ ...system, G: { rows: G.rows, columns: G.columns, apply: (x, y) => G.apply(x, y) } });
  expectSolved(system, result);
  expect(result).toMatchObject({ method: "spalbb", choices: { note: expect.stringMatching(/operator/) } });
});

describe("a factor beyond the memory limit", () => {
  const system = boxFlow(40, 2);

  test("gives way to iteration, and the result says so", () => {
    const result = solve(system, { memoryLimit });
    expectSolved(system, result);
    expect(result.method).toBe("inexact");
    expect(result.choices.preconditioner).toBe("block-triangular (commutator)");
    expect(result.choices.note).toMatch(/factorization needs .* of memory/);
    expect(result.totalIterations).toBeLessThan(40);
    expect(solve(system).choices.note).toBeUndefined();
    expect(() => solve(system, { method: "spal", memoryLimit })).toThrow(MemoryError);
  });

  test.each([1e-18, 1e18])("changes no outcome when K is scaled by %d", (alpha) => {
    const scaled = { ...system, G: system.G.scale(alpha), B: system.B.scale(alpha) };
    const result = solve(scaled, { memoryLimit });
    expectSolved(scaled, result);
    expect(Math.abs(result.totalIterations - solve(system, { memoryLimit }).totalIterations)).toBeLessThanOrEqual(1);
  });

  test("works with C, without multipliers, and with zeros on the diagonal of G", () => {
    const { B, f } = system;
    for (const other of [
      { ...system, C: B.transpose().multiply(B).scale(0.1) },
      { G: system.G, B: CsrMatrix.zeros(f.length, 0), f },
      small(
        [
          [1, 0],
          [0, 0],
        ],
        [[0], [1]],
        [1, 2],
        [3],
      ),
      small(
        [
          [1, 0],
          [0, -1],
        ],
        [[0], [1]],
        [1, 2],
        [3],
      ),
    ]) {
      expectSolved(other, solve(other, { memoryLimit: 1 }));
    }
  });

  test("turns to another preconditioner where the first one fails", () => {
    // A stabilisation of the wrong sign makes the Schur complement indefinite.
    const { G, B, f } = boxFlow(38, 2);
    const shifted = {
      G: CsrMatrix.fromDiagonal(G.diagonal()),
      B,
      C: B.transpose()
        .multiply(B)
        .add(CsrMatrix.identity(38 * 38), -3.7),
      f,
    };
    const result = solve(shifted, { memoryLimit });
    expectSolved(shifted, result);
    expect(result.choices.preconditioner).toBe("block-triangular (simple)");
  });

  test("solves random small systems, whatever their rank and scale", () => {
    const next = random(7);
    for (let trial = 0; trial < 60; trial++) {
      const n = 1 + Math.floor(30 * next());
      const m = Math.floor((n + 3) * next());
      const [gScale, bScale] = [0, 1].map(() => 10 ** (2 * next() - 1));
      const G = sparse(n, n, (add) => {
        for (let i = 0; i < n; i++) {
          const [j, skew] = [Math.floor(n * next()), gScale * next()];
          add(i, i, gScale * (0.1 + next()));
          add(i, j, skew);
          add(j, i, -skew);
        }
      });
      const B = sparse(n, m, (add) => {
        for (let k = 0; k < 2 * m; k++) add(Math.floor(n * next()), Math.floor(m * next()), bScale * (0.5 + next()));
      });
      const g = B.applyTranspose(randomVector(n, next));
      const system = { G, B, f: randomVector(n, next), g };
      expectSolved(system, solve(system, { memoryLimit: 1 }));
    }
  });

  test("ends promptly on an inconsistent system, at an impossible tolerance and at the limit of steps", () => {
    const system = boxFlow(12, 2);
    const inconsistent = solve({ ...system, g: system.g.map(() => 1) }, { memoryLimit });
    expect(inconsistent.converged).toBe(false);
    expect(inconsistent.message).toMatch(/inconsistent|no solution/);
    expect(inconsistent.totalIterations).toBeLessThan(1000);
    expect(solve(system, { memoryLimit, tolerance: 1e-30 }).message).toMatch(/Rounding errors/);
    expect(solve(system, { memoryLimit, maxIterations: 4 })).toMatchObject({
      reason: "iteration limit",
      totalIterations: 4,
    });
  });

  test("can be prepared and updated, and leaves no memory behind", () => {
    solve(system, { memoryLimit });
    const before = heap.bytesInUse;
    const solver = prepare(system, { memoryLimit });
    expect(solver.solve(system).x).toEqual(solver.solve(system).x);
    const windier = boxFlow(40, 2, 0.3);
    solver.update({ G: windier.G });
    expect(solver.solve(windier).x).toEqual(solve(windier, { memoryLimit }).x);
    solver.dispose();
    expect(heap.bytesInUse).toBe(before);
  });

  test("updates can outgrow the limit and come back within it, again and again", () => {
    const system = gridSystem(40);
    const diagonal = { ...system, G: CsrMatrix.identity(1600) };
    const solver = prepare(diagonal, { memoryLimit: solve(system).choices.factorBytes - 1 });
    onTestFinished(() => solver.dispose());
    const methods = [system, diagonal, system, diagonal].map((next) => {
      solver.update({ G: next.G });
      const result = solver.solve(next);
      expectSolved(next, result);
      return result.method;
    });
    expect(methods).toEqual(["inexact", "spal", "inexact", "spal"]);
  });

  test("gives way to iteration too when it is asked for only after the old factor has failed", () => {
    const system = boxFlow(12, 3);
    const wider = { ...system, G: system.G.multiply(system.G) };
    const options = { precision: "double" };
    const solver = prepare(system, { ...options, memoryLimit: 2.5 * solve(system, options).choices.factorBytes });
    onTestFinished(() => solver.dispose());
    expect(solver.solve(system).method).toBe("spal");
    solver.update({ G: wider.G });
    for (const result of [solver.solve(wider), solver.solve(wider)]) {
      expectSolved(wider, result);
      expect(result).toMatchObject({ method: "inexact", choices: { note: expect.stringMatching(/of memory/) } });
    }
  });

  test("leaves no memory behind, whichever allocation fails", () => {
    const system = boxFlow(4, 2);
    const options = { memoryLimit: 1, threads: 1 };
    const allocate = heap.allocate.bind(heap);
    const spy = vi.spyOn(heap, "allocate");
    onTestFinished(() => spy.mockRestore());
    solve(system, options);
    const [before, allocations] = [heap.bytesInUse, spy.mock.calls.length];
    for (let failing = 0; failing < allocations; failing++) {
      let count = 0;
      spy.mockImplementation((bytes, what) => allocate(count++ === failing ? 2 ** 33 : bytes, what));
      try {
        expectSolved(system, solve(system, options));
      } catch (error) {
        expect(error).toBeInstanceOf(MemoryError);
      }
      expect(heap.bytesInUse).toBe(before);
    }
  });
});

describe("quadratic elements", () => {
  function steps(system) {
    const result = solve(system, { memoryLimit });
    expectSolved(system, result);
    expect(result.choices.preconditioner).toBe("block-triangular (commutator)");
    return result.totalIterations;
  }

  test.each([
    ["separate components", {}],
    ["the coupling of elasticity", { gradDiv: 1 }],
    ["the same, interleaved", { gradDiv: 1, interleaved: true }],
    ["the coupling of a Newton step, interleaved", { wind: 30, reaction: 50, interleaved: true }],
  ])("take few steps on any mesh, with %s", (_, terms) => {
    const [coarse, fine] = [22, 44].map((cells) => steps(taylorHood(cells, 2, terms)));
    expect(fine).toBeLessThanOrEqual(Math.min(1.5 * coarse, 24));
    expect(steps(taylorHood(7, 3, terms))).toBeLessThan(20);
  });

  test("an assembled matrix in symmetric form gives the same bits as its blocks", () => {
    const system = taylorHood(22, 2, { wind: 10 });
    const { G, B, f, g } = system;
    const K = CsrMatrix.fromBlocks([
      [G, B],
      [B.transpose(), null],
    ]);
    expect(solve({ K, b: [...f, ...g] }, { memoryLimit }).x).toEqual(solve(system, { memoryLimit }).x);
  });

  test("a long G is negated when it is negative", () => {
    const system = boxFlow(60, 2);
    const negated = { G: system.G.scale(-1), B: system.B.scale(-1), f: system.f.map((entry) => -entry) };
    expect(solve(negated, { memoryLimit }).x).toEqual(solve(system, { memoryLimit }).x);
  });

  test("rows that penalties hide from the norm are solved too", () => {
    const system = taylorHood(22, 2);
    const penalty = system.f.map((_, i) => (i % 500 === 0 ? 1e12 : 0));
    const f = system.f.map((entry, i) => entry + penalty[i]);
    const penalised = { ...system, G: system.G.add(CsrMatrix.fromDiagonal(penalty)), f };
    const exact = solve(penalised, { tolerance: 1e-12 });
    expect(relativeError(solve(penalised, { memoryLimit }).x, exact.x)).toBeLessThan(1e-3);
  });
});

describe("the forecast of a factor's cost", () => {
  const cube = boxFlow(28, 3, 0);

  test("a large cube is iterated on, with the same bits for any number of threads", () => {
    const [one, two] = [1, 2].map((threads) => solve(cube, { threads }));
    expectSolved(cube, two);
    expect(two.choices.note).toMatch(/slower than iteration/);
    expect(one.x.findIndex((entry, i) => entry !== two.x[i])).toBe(-1);
  });

  test("a choice of precision does not ask for a factor that is plainly too large", () => {
    const result = solve(cube, { precision: "double", memoryLimit: 1e6, maxIterations: 1 });
    expect(result.choices.note).toMatch(/would be too large/);
  });

  test("a square of the same size, a star and a tree are factored", () => {
    const n = 60_000;
    const star = sparse(n, 1, (add) => Array.from({ length: n }, (_, i) => add(i, 0, 1)));
    const tree = sparse(n, n - 1, (add) => {
      for (let j = 0; j < n - 1; j++) for (const i of [j + 1, j >> 1]) add(i, j, i > j ? 1 : -1);
    });
    const others = [star, tree].map((B) => ({ G: CsrMatrix.identity(n), B, f: new Float64Array(n).fill(1) }));
    for (const system of [boxFlow(170, 2), ...others]) expect(solve(system).method).toBe("spal");
  });

  test("an iteration that fails falls back to the factor", () => {
    // A Helmholtz shift makes G indefinite, which defeats multigrid.
    const system = { ...cube, G: cube.G.add(CsrMatrix.identity(cube.G.rows), -2.3) };
    const result = solve(system);
    expectSolved(system, result);
    expect(result.method).toBe("spal");
    expect(result.choices.note).toMatch(/tried first/);
  }, 120_000);
});
