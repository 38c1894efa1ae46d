import { equilibrate, matchDiagonal, symmetrizingSigns } from "@spal/factor";
import { CsrMatrix } from "@spal/kernels";
import { copyToHeap, withArena } from "@spal/kernels/wasm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { eachEntry } from "../../../test/linear-algebra";
import { shuffled, sparse } from "../../../test/matrices";
import { random } from "../../../test/random";

const onHeap = (A, work) => withArena((arena) => work(copyToHeap(A, arena)));
const forAll = (largest, check) =>
  fc.assert(
    fc.property(fc.integer({ min: 1, max: largest }), fc.nat(), (n, seed) => check(n, random(seed))),
    { seed: 10 },
  );

/** It has a full diagonal under some permutation, and entries over twenty decades. */
const randomMatrix = (n, next) =>
  sparse(n, n, (add) => {
    for (const [i, j] of shuffled(n, next).entries()) {
      for (const column of [j, Math.floor(next() * n), Math.floor(next() * n)])
        add(i, column, (next() - 0.5) * 1e10 ** (2 * next() - 1));
    }
  });

test("equilibration brings the largest entry of each row and column near 1", () => {
  forAll(600, (n, next) => {
    const A = randomMatrix(n, next);
    const { rowScale, columnScale } = onHeap(A, equilibrate);
    const largest = new Float64Array(2 * n);
    eachEntry(A, (i, j, value) => {
      for (const line of [i, n + j])
        largest[line] = Math.max(largest[line], Math.abs(rowScale[i] * value * columnScale[j]));
    });
    expect(Math.min(...largest)).toBeGreaterThan(1 / 6);
    expect(Math.max(...largest)).toBeLessThan(1 + 1e-14);
  });
});

test("an empty line takes its scale from the others", () => {
  const { rowScale } = onHeap(CsrMatrix.fromDiagonal([2 ** 60, 0, 2 ** 60]), equilibrate);
  expect([...rowScale]).toEqual([2 ** -30, 2 ** -30, 2 ** -30]);
});

test("row signs that make a matrix symmetric are found, and any other difference is noticed", () => {
  forAll(600, (n, next) => {
    const half = sparse(n, n, (add) =>
      Array.from({ length: 2 * n }, () => add(Math.floor(next() * n), Math.floor(next() * n), next())),
    );
    const A = half.add(half.transpose()).scaleRows(Array.from({ length: n }, () => (next() < 0.5 ? 1 : -1)));
    const signsOf = (matrix) =>
      onHeap(matrix, (onTheHeap) => symmetrizingSigns(onTheHeap, new Float64Array(n).fill(1)));
    const S = A.scaleRows(signsOf(A));
    expect(S.transpose().value).toEqual(S.value);
    const [i, j] = shuffled(n, next);
    if (n > 1) expect(signsOf(A.add(sparse(n, n, (add) => add(i, j, 1e-9))))).toBeUndefined();
  });
});

test("a cycle with an odd number of skew pairs has no such signs", () => {
  const A = CsrMatrix.fromDense([
    [1, 1, 1],
    [1, 1, 1],
    [-1, 1, 1],
  ]);
  expect(onHeap(A, (matrix) => symmetrizingSigns(matrix, new Float64Array(3).fill(1)))).toBeUndefined();
});

test("a matching scales its diagonal to 1 and nothing else above, which proves its product the largest", () => {
  forAll(200, (n, next) => {
    const A = randomMatrix(n, next);
    const { rowOrder, rowScale, columnScale } = matchDiagonal(A);
    expect([...rowOrder.toSorted()]).toEqual([...Array(n).keys()]);
    const permuted = A.submatrix(rowOrder, [...Array(n).keys()]);
    let largest = 0;
    eachEntry(permuted, (i, j, value) => {
      largest = Math.max(largest, Math.abs(rowScale[i] * value * columnScale[j]));
    });
    const least = Math.min(...permuted.diagonal().map((value, i) => Math.abs(rowScale[i] * value * columnScale[i])));
    expect(largest).toBeCloseTo(1, 9);
    expect(least).toBeCloseTo(1, 9);
  });
});

test("a structurally singular matrix still gets a permutation, with all the diagonal that it can have", () => {
  const A = CsrMatrix.fromDense([
    [0, 0, 0, 0],
    [1, 0, 0, 0],
    [2, 0, 0, 0],
    [0, 3, 0, 0],
  ]);
  const { rowOrder, rowScale, columnScale } = matchDiagonal(A);
  expect([...rowOrder.toSorted()]).toEqual([0, 1, 2, 3]);
  expect(rowOrder.filter((i, j) => A.get(i, j) !== 0)).toHaveLength(2);
  expect([...rowScale, ...columnScale].every((scale) => scale > 0 && scale < Infinity)).toBe(true);
});
