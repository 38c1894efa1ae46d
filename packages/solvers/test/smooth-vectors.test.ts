import { CsrMatrix, InputError, solve } from "@spal/solvers";
import { describe, expect, test } from "vitest";
import { relativeError } from "../../../test/linear-algebra";
import { assemble, sparse } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";
import { boxMesh, coordinatesOf, elasticity, translationsOf } from "../../factor/test/preconditioner/meshes";

const mesh = boxMesh([240, 6]);
const G = elasticity(mesh, { fixed: ([x]) => x === 0 });
const [n, m] = [G.rows, 3];
const B = sparse(n, m, (add) => {
  for (let j = 0; j < m; j++) add(41 + 482 * j, j, 1);
});
const z = randomVector(n + m, random(1));
const { K } = assemble({ G, B, f: [], g: [] });
const b = K.apply(z);
const iterating = { memoryLimit: 1, tolerance: 1e-10 };

describe("coordinates and a near null space", () => {
  const blocks = { G, B, f: b.subarray(0, n), g: b.subarray(n) };
  const coordinates = coordinatesOf(mesh);

  test("reach the multigrid of the default solve, in the caller's numbering", () => {
    const given = solve(blocks, { ...iterating, coordinates });
    expect(relativeError([...given.x, ...given.y], z)).toBeLessThan(1e-3);
    const withoutRotation = solve(blocks, { ...iterating, nearNullSpace: translationsOf(mesh) });
    expect(withoutRotation.totalIterations).toBeGreaterThan(1.5 * given.totalIterations);

    const order = Array.from(z.keys(), (i) => (i + n) % (n + m));
    const reordered = solve(
      { K: K.submatrix(order, order), b: order.map((i) => b[i]), multipliers: [0, 1, 2] },
      { ...iterating, coordinates: coordinates.map((axis) => order.map((i) => axis[i] ?? 0)) },
    );
    expect(reordered.totalIterations).toBe(given.totalIterations);
  });

  test("are refused at the wrong length", () => {
    const run = () => solve(blocks, { ...iterating, coordinates: coordinates.map((axis) => axis.slice(1)) });
    expect(run).toThrow(InputError);
    expect(run).toThrow(`coordinates[0] must have length ${n} or ${n + m}`);
  });
});

test("iteration solves a K with stored zeros, in any order and signs of its rows", () => {
  const next = random(2);
  for (let trial = 0; trial < 30; trial++) {
    const size = 3 + Math.floor(20 * next());
    const multipliers = Array.from({ length: size }, (_, i) => i).filter((i) => i % 3 === 1 && next() < 0.7);
    const sign = trial % 2 ? 1 : -1;
    const [row, column, value] = [[], [], []];
    const add = (i, j, entry) => [row.push(i), column.push(j), value.push(entry)];
    for (let i = 0; i < size; i++) {
      add(i, Math.floor(size * next()), 0);
      if (!multipliers.includes(i)) add(i, i, trial % 3 ? 1 + next() : 2);
      else {
        add(i - 1, i, 1);
        add(i, i - 1, sign);
      }
    }
    const A = CsrMatrix.fromTriplets({ rows: size, columns: size, row, column, value });
    const exact = randomVector(size, next);
    expect(relativeError(solve({ K: A, b: A.apply(exact), multipliers }, iterating).z, exact)).toBeLessThan(1e-8);
  }
});
