import { CsrMatrix, findSplit, solve } from "@spal/solvers";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { denseSolve, residualOf, times } from "../../../test/linear-algebra";
import { assemble, convectionDiffusion, gridSystem, shuffled, sparse } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";
import { expectNear, expectSolved } from "./support";

const system = gridSystem(9);
const [n, m] = [81, 27];
const range = (from, count) => Array.from({ length: count }, (_, k) => from + k);
const laplacian = convectionDiffusion(6).submatrix(range(0, m), range(0, m));

/** Each lists the unknowns of the block form in the order that a user stores them. */
const ORDERS = {
  "multipliers last": range(0, n + m),
  "multipliers first": [...range(n, m), ...range(0, n)],
  "every fourth": range(0, m).flatMap((j) => [...range(3 * j, 3), n + j]),
  irregular: shuffled(n + m, random(1)),
};
const SIGNS = { skew: [1, 1], symmetric: [1, -1], "skew, G negative": [-1, -1], "symmetric, G negative": [-1, 1] };

function stored(blocks, order, [top, bottom]) {
  const { K, b } = assemble(blocks);
  const signs = order.map((i) => (i < n ? top : bottom));
  const multipliers = range(0, n + m).filter((k) => order[k] >= n);
  return { K: K.submatrix(order, order).scaleRows(signs), b: order.map((i, k) => signs[k] * b[i]), signs, multipliers };
}

describe.each(Object.entries(ORDERS))("%s", (_, order) => {
  test.each(Object.entries(SIGNS))(
    "%s: the split and signs are found, and SPALBB runs as on the blocks",
    (_, blockSigns) => {
      const { K, b, signs, multipliers } = stored(system, order, blockSigns);
      const split = findSplit({ K });
      expect([[...split.multipliers], [...split.rowSigns], split.evidence]).toEqual([
        multipliers,
        signs,
        "zero diagonal",
      ]);
      const { x, y } = solve(system, { tolerance: 1e-12 });
      for (const options of [{}, { method: "spalbb", omega: 0.1 }]) {
        const result = solve({ K, b }, options);
        expectNear(
          result.z,
          order.map((i) => (i < n ? x[i] : y[i - n])),
        );
        expect([...result.y]).toEqual(multipliers.map((k) => result.z[k]));
      }
    },
  );

  test.each(Object.entries(SIGNS))("%s: a nonzero C is solved", (_, blockSigns) => {
    for (const C of [laplacian, CsrMatrix.identity(m).scale(1e-9)]) {
      const { K, b } = stored({ ...system, C }, order, blockSigns);
      expect(residualOf(K, solve({ K, b }, { tolerance: 1e-12 }).z, b)).toBeLessThanOrEqual(1e-12);
    }
  });
});

test.each([
  ["multipliers last", "symmetric", laplacian, "diagonal sign"],
  ["multipliers last", "symmetric, G negative", laplacian, "diagonal sign"],
  ["irregular", "symmetric", laplacian, "diagonal sign"],
  ["multipliers last", "skew", laplacian, "skew coupling"],
  ["multipliers last", "skew", CsrMatrix.identity(m), "skew coupling"],
  ["every fourth", "skew", laplacian, "skew coupling"],
  ["multipliers first", "skew", laplacian, "skew coupling"],
  ["irregular", "skew", laplacian, "skew coupling"],
  ["irregular", "skew", CsrMatrix.identity(m), "skew coupling"],
  ["irregular", "skew", CsrMatrix.identity(m).scale(1e-9), "zero diagonal"],
])("with C ≠ 0, %s, %s: the multipliers are found", (order, form, C, evidence) => {
  const { K, multipliers } = stored({ ...system, C }, ORDERS[order], SIGNS[form]);
  expect(findSplit({ K })).toMatchObject({ multipliers: Int32Array.from(multipliers), evidence });
});

test("the zeros on the diagonal of a singular G are not taken for multipliers", () => {
  const G = CsrMatrix.fromDiagonal(range(0, n).map((i) => (i % 3 === 0 ? 0 : 1)));
  expect([...findSplit(assemble({ ...system, G })).multipliers]).toEqual(range(n, m));
});

test("the three ways to name the multipliers agree", () => {
  const { K, multipliers } = stored(system, ORDERS["every fourth"], SIGNS.symmetric);
  expect(findSplit({ K, multipliers: { every: 4 } })).toEqual(findSplit({ K, multipliers: multipliers.toReversed() }));
  expect([...findSplit({ K, multipliers: { last: 2 } }).multipliers]).toEqual([n + m - 2, n + m - 1]);
});

test("any split at all gives the right answer", () => {
  const { K, b } = stored(system, ORDERS.irregular, SIGNS.symmetric);
  fc.assert(
    fc.property(fc.subarray(range(0, n + m)), (multipliers) => {
      expect(residualOf(K, solve({ K, b, multipliers }, { tolerance: 1e-10 }).z, b)).toBeLessThanOrEqual(1e-10);
    }),
    { seed: 6, numRuns: 50 },
  );
});

test("coupling blocks that are not each other's transpose, more multipliers than unknowns, and empty rows", () => {
  const next = random(2);
  const { G, B } = system;
  const other = sparse(m, n, (add) => range(0, n).map((i) => add(i % m, i, next() - 0.3)));
  const wide = CsrMatrix.fromBlocks([[B, CsrMatrix.identity(n), CsrMatrix.zeros(n, 3)]]);
  for (const K of [
    CsrMatrix.fromBlocks([
      [G, B],
      [other, null],
    ]),
    CsrMatrix.fromBlocks([
      [G, wide],
      [wide.transpose(), null],
    ]),
  ]) {
    const b = times(K, randomVector(K.rows, next));
    expect(residualOf(K, solve({ K, b }, { tolerance: 1e-12 }).z, b)).toBeLessThanOrEqual(1e-12);
  }
});

test("an empty row with a right-hand side is named in the caller's numbering", () => {
  const K = CsrMatrix.fromDense([
    [0, 0, 0],
    [0, 2, 1],
    [0, 1, 0],
  ]);
  expect(solve({ K, b: [1, 1, 1] })).toMatchObject({
    reason: "inconsistent",
    message: expect.stringContaining("Row 0 "),
  });
});

test("a square system without saddle structure is simply solved, zeros on its diagonal or not", () => {
  expect(findSplit({ K: convectionDiffusion(7, 0.3) })).toMatchObject({
    evidence: "none",
    multipliers: new Int32Array(),
  });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 300 }), fc.nat(), (size, seed) => {
      const next = random(seed);
      const K = sparse(size, size, (add) => {
        for (const [i, j] of shuffled(size, next).entries()) {
          add(i, j, 0.5 + next());
          for (let k = 0; k < 3; k++) add(i, Math.floor(next() * size), (next() - 0.5) * 10 ** (4 * next() - 3));
        }
      });
      const b = times(K, randomVector(size, next));
      expect(residualOf(K, solve({ K, b }, { tolerance: 1e-10 }).z, b)).toBeLessThanOrEqual(1e-10);
    }),
    { seed: 7, numRuns: 60 },
  );
});

test("blocks with a negative G are solved by SPALBB too", () => {
  const negated = { ...system, G: system.G.scale(-1), form: "symmetric" };
  expectSolved(negated, solve(negated, { method: "spalbb" }));
});

test("a matrix-free K is solved once its multipliers are named", () => {
  const { K, b, multipliers } = stored(system, ORDERS.irregular, SIGNS.skew);
  const operator = { rows: n + m, columns: n + m, apply: (x, y) => y.set(times(K, x)) };
  expect(() => solve({ K: operator, b })).toThrow(/needs `multipliers`/);
  expect(residualOf(K, solve({ K: operator, b, multipliers }).z, b)).toBeLessThanOrEqual(1e-8);
});

test("a mean-value constraint on the multipliers does not hide them", () => {
  const { G, B } = gridSystem(30);
  const mean = CsrMatrix.fromDense([Array(B.columns).fill(1)]);
  const K = CsrMatrix.fromBlocks([
    [G, B, null],
    [B.transpose(), null, mean.transpose()],
    [null, mean, null],
  ]);
  expect([...findSplit({ K }).multipliers]).toEqual(range(G.rows, B.columns + 1));
});

test("a preconditioner and an ordering refer to the caller's own unknowns and signs", () => {
  const { K, b } = stored(system, ORDERS.irregular, SIGNS["symmetric, G negative"]);
  const preconditioner = { rows: n + m, columns: n + m, apply: (r, z) => z.set(denseSolve(K.toDense(), r)) };
  expect(solve({ K, b }, { method: "gmres", preconditioner })).toMatchObject({ converged: true, totalIterations: 1 });
  const ordering = range(0, n + m).sort((i, j) => ORDERS.irregular[i] - ORDERS.irregular[j]);
  expect(solve({ K, b }, { ordering }).choices.factorBytes).toBe(
    solve(system, { ordering: range(0, n + m) }).choices.factorBytes,
  );
});
