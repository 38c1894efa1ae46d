import { blockTriangularInverse } from "@spal/factor";
import { heap, startWorkers } from "@spal/kernels/wasm";
import { fgmres } from "@spal/krylov";
import { expect, test } from "vitest";
import { kept } from "../../../../test/kept";
import { residualOf, times } from "../../../../test/linear-algebra";
import { assemble, sparse } from "../../../../test/matrices";
import { random, randomVector } from "../../../../test/random";

/**
 * A Newton step for a sheared flow along a channel, by central differences on a staggered grid of unit cells. A closed
 * channel leaves the pressure free up to a constant.
 */
function channel(height, viscosity, closed) {
  const length = 4 * height;
  const [m, open] = [length * height, closed ? 0 : 1];
  const cell = (i, j) => i * height + j;
  // Component c of a cell lies on its far side in direction c.
  const velocity = (i, j, c) =>
    i >= 0 && j >= 0 && i < (c ? length : length - 1 + open) && j < height - c ? 2 * cell(i, j) + c : -1;
  const wind = (y) => 6 * (y / height) * (1 - y / height);
  const eachVelocity = (visit) => {
    for (let k = 0; k < 2 * m; k++) visit(k, Math.floor(k / 2 / height), (k >> 1) % height, k & 1);
  };
  const G = sparse(2 * m, 2 * m, (add) =>
    eachVelocity((row, i, j, c) => {
      if (velocity(i, j, c) < 0) return add(row, row, 1);
      const [y, couple] = [j + 0.5 + c / 2, (column, value) => column >= 0 && add(row, column, value)];
      const outflow = i === length - 1 && !closed;
      add(row, row, 4 * viscosity + (outflow ? wind(y) / 2 - viscosity : 0));
      for (const side of [-1, 1]) {
        couple(velocity(i + side, j, c), (side * wind(y)) / 2 - viscosity);
        couple(velocity(i, j + side, c), -viscosity);
      }
      if (c === 0) for (const below of [0, 1]) couple(velocity(i, j - below, 1), (wind(y + 0.5) - wind(y - 0.5)) / 2);
    }),
  );
  const B = sparse(2 * m, m, (add) =>
    eachVelocity((row, i, j, c) => {
      if (velocity(i, j, c) < 0) return;
      add(row, cell(i, j), -1);
      if (c === 1 || i < length - 1) add(row, cell(i + 1 - c, j + c), 1);
    }),
  );
  const { K } = assemble({ G, B, f: new Float64Array(2 * m), g: new Float64Array(m) });
  return { K, multipliers: m, b: Float64Array.from(times(K, randomVector(3 * m, random(height)))) };
}

function expectSolved({ K, b }, P, maxIterations) {
  const { x } = fgmres(
    { A: K, b },
    { restart: 100, maxIterations, tolerance: 1e-8, preconditioner: { bind: () => P } },
  );
  expect(residualOf(K, x, b)).toBeLessThanOrEqual(1e-8);
}

test.each([24, 48])("a cycle for the whole matrix takes over in a fast flow, %i cells across", (height) => {
  const system = channel(height, 0.05, false);
  const P = kept(blockTriangularInverse(system.K, { multipliers: system.multipliers }));
  expect(P.schur).toBe("monolithic");
  expectSolved(system, P, 45);
});

test.each([
  [0.1, false],
  [0.05, true],
])("the commutator stays where it does well, at viscosity %f", (viscosity, closed) => {
  const system = channel(32, viscosity, closed);
  const P = kept(blockTriangularInverse(system.K, { multipliers: system.multipliers }));
  expect(P.schur).toBe("commutator");
  expectSolved(system, P, 55);
});

test("a named Schur approximation is never replaced", () => {
  const { K, multipliers } = channel(24, 0.05, false);
  expect(kept(blockTriangularInverse(K, { multipliers, schur: "diagonal" })).schur).toBe("diagonal");
});

test.each([
  [0.05, true],
  [0.001, false],
])("all memory is returned, whether the cycle is taken or not, at viscosity %f", (viscosity, taken) => {
  const { K, multipliers } = channel(24, viscosity, false);
  const before = heap.bytesInUse;
  const P = blockTriangularInverse(K, { multipliers, threads: 1 });
  expect(P.schur === "monolithic").toBe(taken);
  P.dispose();
  expect(heap.bytesInUse).toBe(before);
});

test("the cycle has the same bits for any number of threads", async () => {
  startWorkers(3);
  await new Promise((resolve) => setTimeout(resolve, 200));
  const { K, b, multipliers } = channel(48, 0.05, false);
  const [one, three] = [1, 3].map((threads) => kept(blockTriangularInverse(K, { multipliers, threads })).solve(b));
  expect(one.findIndex((entry, i) => entry !== three[i])).toBe(-1);
});
