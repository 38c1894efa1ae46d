import { balanceWithoutUnits, factorDeflated, PivotedLu } from "@spal/factor";
import { CsrMatrix } from "@spal/kernels";
import fc from "fast-check";
import { expect, test } from "vitest";
import { relativeError, times } from "../../../test/linear-algebra";
import { assemble, gridSystem, sparse } from "../../../test/matrices";
import { random } from "../../../test/random";

function factored(A, limits = {}, factor = PivotedLu.factor) {
  const ones = new Float64Array(A.rows).fill(1);
  const order = Int32Array.from(ones, (_, i) => i);
  const unlimited = { mostOperations: Infinity, mostBytes: Infinity };
  return factor(A, { rowScale: ones, columnScale: ones, order, ...unlimited, ...limits });
}

test("a matrix with a condition number of 1e20 is solved to rounding, and so is its transpose", () => {
  // Pascal's matrix, with its rows reversed.
  const rows = [new Array(19).fill(1)];
  while (rows.length < 19) rows.unshift(rows[0].map((_, j) => rows[0].slice(0, j + 1).reduce((a, b) => a + b)));
  const A = CsrMatrix.fromDense(rows);
  const z = rows.map((_, i) => (i % 5) - 2);
  const found = new Float64Array(19);
  factored(A).solve(times(A, z), found);
  expect(relativeError(found, z)).toBeLessThan(1e-12);
  factored(A).solveTransposed(times(A.transpose(), z), found);
  expect(relativeError(found, z)).toBeLessThan(1e-12);
});

test("sparse matrices of any rank give a solution where there is one", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 40 }), fc.nat(), (n, seed) => {
      const next = random(seed);
      const below = (most) => Math.floor(most * next());
      const A = sparse(n, n, (add) => Array.from({ length: 3 * n }, () => add(below(n), below(n), below(9) - 4)));
      const z = Array.from({ length: n }, () => 1 + below(5));
      const [lu, found] = [factored(A), new Float64Array(n)];
      lu.solve(times(A, z), found);
      expect(Math.max(...times(A, found).map((entry, i) => Math.abs(entry - times(A, z)[i])))).toBeLessThan(1e-9);
      const b = times(A.transpose(), z);
      lu.solveTransposed(b, found);
      expect(Math.max(...times(A.transpose(), found).map((entry, i) => Math.abs(entry - b[i])))).toBeLessThan(1e-9);
    }),
    { seed: 2, numRuns: 100 },
  );
});

test("a row that depends on others but for rounding is left out, and a stiff one is not", () => {
  const dependent = CsrMatrix.fromDense([
    [0.1, 0.2, 0.3],
    [0.4, 0.5, 0.6],
    [0.7, 0.8, 0.9],
  ]);
  const found = new Float64Array(3);
  factored(dependent, {}, factorDeflated).solve(Float64Array.of(1, 0, 0), found);
  expect(Math.max(...found.map(Math.abs))).toBeLessThan(100);
  const stiff = CsrMatrix.fromDense([
    [1e14 + 1, -1e14],
    [-1e14, 1e14],
  ]);
  expect(factored(stiff, {}, factorDeflated).deflated).toBe(false);
});

test("it gives up at its limits", () => {
  const { K } = assemble(gridSystem(10));
  expect(factored(K, { mostOperations: 1000 })).toBeUndefined();
  expect(factored(K, { mostBytes: 10_000 })).toBeUndefined();
});

test("the scaling without units gives nearly the same matrix for any units", () => {
  const { K } = assemble(gridSystem(10));
  const next = random(4);
  const units = () => Array.from({ length: K.rows }, () => 2 ** Math.round(100 * next() - 50));
  const scaled = (A, rows, columns) => A.scaleRows(rows).transpose().scaleRows(columns).transpose();
  const [tame, wild] = [K, scaled(K, units(), units())].map((A) => {
    const { rowScale, columnScale } = balanceWithoutUnits(A, false);
    return scaled(A, rowScale, columnScale).value;
  });
  const ratios = tame.map((entry, k) => Math.abs(Math.log2(Math.abs(entry / wild[k]))));
  expect(Math.max(...ratios)).toBeLessThan(3);
});
