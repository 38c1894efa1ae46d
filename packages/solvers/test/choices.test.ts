// What the default solve chooses, and what it remembers.
import { SaddleSystem } from "@spal/core";
import { CsrMatrix, prepare, solve } from "@spal/solvers";
import { expect, onTestFinished, test } from "vitest";
import { gridSystem, sparse } from "../../../test/matrices";
import { random } from "../../../test/random";
import { wideSeparator } from "../src/automatic/separator";
import { boxFlow } from "./flows";
import { expectSolved } from "./support";

test.each([1e-10, 1, 1e10])("its ω and Q can be passed back, with K scaled by %d", (alpha) => {
  const grid = gridSystem(10);
  const system = { ...grid, G: grid.G.scale(alpha), B: grid.B.scale(alpha) };
  const { omega, Q } = solve(system).choices;
  const again = solve(system, { method: "spal", omega, Q });
  expectSolved(system, again);
  expect(again.outerIterations).toBeLessThanOrEqual(3);
  expect(again.choices).toMatchObject({ omega, Q: "equilibrated" });
  expectSolved(system, solve(system, { method: "spalbb", Q }));
});

test("a small separate body that is numbered first does not hide a large one from the forecast", () => {
  const [body, cube] = [boxFlow(4, 3, 0), boxFlow(28, 3, 0)];
  const [G, B] = ["G", "B"].map((name) =>
    CsrMatrix.fromBlocks([
      [body[name], null],
      [null, cube[name]],
    ]),
  );
  const result = solve({ G, B, f: [...body.f, ...cube.f] }, { maxIterations: 1 });
  expect(result.choices.note).toMatch(/slower than iteration/);
});

test("a large cube whose unknowns have arbitrary orientations, as edge elements do, is not iterated on first", () => {
  const { G, B, f } = boxFlow(28, 3, 0);
  const next = random(5);
  const signs = CsrMatrix.fromDiagonal(f.map(() => (next() < 0.5 ? -1 : 1)));
  // The off-diagonal entries must outweigh the diagonal, or any smoother would do.
  const wide = G.multiply(G);
  const noteOn = (system) => solve(system, { maxIterations: 1, onFactorProgress: () => false }).choices.note;
  expect(noteOn({ G: wide, B, f })).toMatch(/slower than iteration/);
  expect(noteOn({ G: signs.multiply(wide).multiply(signs), B: signs.multiply(B), f })).toBeUndefined();
});

test("a random graph has a wide cut too, but is not taken for a mesh", () => {
  const n = 60_000;
  const next = random(7);
  const G = sparse(n, n, (add) => {
    for (let i = 0; i < n; i++) {
      add(i, i, 30);
      for (let k = 0; k < (i < 4000 ? 0 : 10); k++) {
        const j = Math.floor(4000 * next() ** 3);
        add(i, j, -0.01);
        add(j, i, -0.01);
      }
    }
  });
  expect(wideSeparator(SaddleSystem.fromMatrix(G))).toBeUndefined();
  expect(wideSeparator(SaddleSystem.fromBlocks(boxFlow(28, 3, 0)))).toBeGreaterThan(28 * 28);
  expect(wideSeparator(SaddleSystem.fromBlocks(boxFlow(300, 2, 0)))).not.toBeTypeOf("number");
});

test("a matrix that was too large to factor does not condemn another with as many entries", () => {
  const n = 3000;
  const next = random(3);
  const linked = (other) =>
    sparse(n, n, (add) => {
      for (let i = 0; i < n; i++) {
        add(i, i, 4);
        for (const k of [1, 2]) add(i, (i + other(k)) % n, -1);
      }
    });
  const tangled = linked((k) => 1 + Math.floor(((k - 1 + next()) * (n - 2)) / 2.01) + k);
  const banded = linked((k) => k);
  expect(tangled.entries).toBe(banded.entries);
  const solver = prepare({ K: tangled }, { memoryLimit: 3e6 });
  onTestFinished(() => solver.dispose());
  const b = new Float64Array(n).fill(1);
  expect(solver.solve({ b }).method).toBe("inexact");
  solver.update({ K: banded });
  expect(solver.solve({ b })).toMatchObject({ method: "spal", converged: true });
});
