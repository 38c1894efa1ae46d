import { CsrMatrix, InputError } from "@spal/kernels";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const SEEDED = { seed: 1, numRuns: 150 };
const size = fc.integer({ min: 1, max: 7 });
const grid = (rows, columns, at) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => at(i, j) + 0));
const dense = (A) => grid(A.rows, A.columns, (i, j) => A.get(i, j));

/** Triplets with duplicates and zeros, in any order. Small integers keep every sum exact. */
const triplets = (rows, columns) =>
  fc
    .array(fc.tuple(fc.nat(rows - 1), fc.nat(columns - 1), fc.integer({ min: -3, max: 3 })), {
      maxLength: 200,
      size: "max",
    })
    .map((list) => ({
      input: { rows, columns, row: list.map((t) => t[0]), column: list.map((t) => t[1]), value: list.map((t) => t[2]) },
      expected: grid(rows, columns, (i, j) => list.reduce((sum, t) => sum + (t[0] === i && t[1] === j ? t[2] : 0), 0)),
    }));
const matrix = (rows, columns) => triplets(rows, columns).map(({ input }) => CsrMatrix.fromTriplets(input));
const anyTriplets = fc.tuple(size, size).chain(([rows, columns]) => triplets(rows, columns));

function expectMatrix(A, expected) {
  for (let i = 0; i < A.rows; i++) {
    const columns = [...A.column.subarray(A.rowStart[i], A.rowStart[i + 1])];
    expect(columns).toEqual([...new Set(columns)].sort((a, b) => a - b));
  }
  expect(A.rowStart[A.rows]).toBe(A.entries);
  expect(A.toDense().map((row) => row.map((entry) => entry + 0))).toEqual(expected);
}

function compress(major, minor, value, count) {
  const order = major.map((_, k) => k).sort((a, b) => major[a] - major[b]);
  const start = Array.from({ length: count + 1 }, (_, i) => major.filter((index) => index < i).length);
  return [start, Int32Array.from(order, (k) => minor[k]), Float64Array.from(order, (k) => value[k])];
}

test("every constructor sorts its input, adds duplicates, and leaves the input alone", () => {
  fc.assert(
    fc.property(anyTriplets, ({ input, expected }) => {
      const { rows, columns } = input;
      expectMatrix(CsrMatrix.fromTriplets(input), expected);
      expectMatrix(CsrMatrix.fromDense(expected), expected);
      expectMatrix(CsrMatrix.fromDense({ rows, columns, value: expected.flat() }), expected);
      const [rowStart, column, value] = compress(input.row, input.column, input.value, rows);
      expectMatrix(CsrMatrix.fromCsr({ rows, columns, rowStart, column, value }), expected);
      expect([rowStart, column, value]).toEqual(compress(input.row, input.column, input.value, rows));
      const [columnStart, row, byColumn] = compress(input.column, input.row, input.value, columns);
      expectMatrix(CsrMatrix.fromCsc({ rows, columns, columnStart, row, value: byColumn }), expected);
    }),
    SEEDED,
  );
});

test("the algebra agrees with dense arithmetic", () => {
  const operands = fc.tuple(size, size, size).chain(([p, q, r]) => fc.tuple(matrix(p, q), matrix(p, q), matrix(q, r)));
  fc.assert(
    fc.property(operands, ([A, B, C]) => {
      const [a, b, c] = [A, B, C].map(dense);
      const { rows: p, columns: q } = A;
      expectMatrix(
        A.transpose(),
        grid(q, p, (i, j) => a[j][i]),
      );
      expectMatrix(
        A.negatedTranspose(),
        grid(q, p, (i, j) => -a[j][i]),
      );
      expectMatrix(
        A.add(B, -2),
        grid(p, q, (i, j) => a[i][j] - 2 * b[i][j]),
      );
      expectMatrix(
        A.scale(3),
        grid(p, q, (i, j) => 3 * a[i][j]),
      );
      expectMatrix(
        A.scaleRows(a.map((_, i) => i)),
        grid(p, q, (i, j) => i * a[i][j]),
      );
      const product = grid(p, C.columns, (i, j) => a[i].reduce((sum, entry, k) => sum + entry * c[k][j], 0));
      expectMatrix(A.multiply(C), product);
      expect([...A.apply(c.map((row) => row[0]))]).toEqual(product.map((row) => row[0]));
      expect([...C.applyTranspose(a[0])]).toEqual(product[0]);
      expect([...A.diagonal()].map((entry) => entry + 0)).toEqual(a.slice(0, q).map((row, i) => row[i]));
      expectMatrix(
        A.submatrix(
          [p - 1, 0],
          a[0].map((_, j) => q - 1 - j),
        ),
        [a[p - 1].toReversed(), a[0].toReversed()],
      );
      const joined = CsrMatrix.fromBlocks([
        [A, null],
        [A.transpose().multiply(B), C],
      ]);
      const range = (from, count) => Array.from({ length: count }, (_, k) => from + k);
      expectMatrix(
        joined.submatrix(range(0, p), range(0, q + C.columns)),
        a.map((row) => [...row, ...c[0].map(() => 0)]),
      );
      expectMatrix(joined.submatrix(range(p, q), range(q, C.columns)), c);
    }),
    SEEDED,
  );
});

test("matrices without rows or columns work", () => {
  const B = CsrMatrix.fromDense([[], []]);
  expect([B.rows, B.columns, B.transpose().rows, B.multiply(B.transpose()).entries]).toEqual([2, 0, 0, 0]);
  expect(CsrMatrix.identity(0).toDense()).toEqual([]);
});

test("a diagonal matrix of order 100,000 overflows no index", () => {
  const I = CsrMatrix.identity(100_000);
  const result = I.multiply(I.transpose()).add(I);
  expect([result.entries, result.get(99_999, 99_999), result.get(99_999, 0)]).toEqual([100_000, 2, 0]);
});

describe("bad input is named with its position", () => {
  const good = { rows: 2, columns: 2, row: [0, 1], column: [0, 1], value: [1, 2] };
  const I = CsrMatrix.identity(2);
  test.each([
    ["value", 1, () => CsrMatrix.fromTriplets({ ...good, value: [1, Number.NaN] })],
    ["value", 0, () => CsrMatrix.fromTriplets({ ...good, value: [Infinity, 1] })],
    ["value", 0, () => CsrMatrix.fromTriplets({ ...good, value: ["1", 1] })],
    ["value", 0, () => CsrMatrix.fromTriplets({ ...good, row: [0, 0], column: [0, 0], value: [1e308, 1e308] })],
    ["row", 1, () => CsrMatrix.fromTriplets({ ...good, row: [0, 2] })],
    ["column", 0, () => CsrMatrix.fromTriplets({ ...good, column: [0.5, 1] })],
    ["column", undefined, () => CsrMatrix.fromTriplets({ ...good, column: [0] })],
    ["rows", undefined, () => CsrMatrix.fromTriplets({ ...good, rows: -1 })],
    ["rows", undefined, () => CsrMatrix.fromTriplets(undefined)],
    ["rowStart", 0, () => CsrMatrix.fromCsr({ ...good, rowStart: [1, 2, 3] })],
    ["rowStart", 2, () => CsrMatrix.fromCsr({ ...good, rowStart: [0, 3, 2] })],
    ["columnStart", 2, () => CsrMatrix.fromCsc({ ...good, columnStart: [0, 1, 1] })],
    ["rows[1]", undefined, () => CsrMatrix.fromDense([[1, 2], [3]])],
    ["B", undefined, () => I.add(CsrMatrix.identity(3))],
    ["blocks[0][1]", undefined, () => CsrMatrix.fromBlocks([[I, CsrMatrix.identity(3)]])],
    ["columns", 1, () => I.submatrix([0], [1, 1])],
    ["x", undefined, () => I.apply([1])],
  ])("%s at %s", (argument, index, call) => {
    expect(call).toThrow(InputError);
    expect(call).toThrow(expect.objectContaining({ argument, index }));
  });
});
