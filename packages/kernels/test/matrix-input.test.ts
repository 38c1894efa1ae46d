import { CsrMatrix, InputError } from "@spal/kernels";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const dense = [
  [1, 0, 2],
  [0, 3, 4],
];
const shape = { rows: 2, columns: 3 };
const csr = { ...shape, rowStart: [0, 2, 4], column: [0, 2, 1, 2], value: [1, 2, 3, 4] };
const csc = { ...shape, columnStart: [0, 1, 2, 4], row: [0, 1, 0, 1], value: [1, 3, 2, 4] };
const triplets = { ...shape, row: [1, 0, 1, 0], column: [2, 0, 1, 2], value: [4, 1, 3, 2] };
const big = (indices) => BigInt64Array.from(indices, BigInt);

function thrownBy(call) {
  expect(call).toThrow(InputError);
  try {
    return call();
  } catch (error) {
    return error;
  }
}

test.each([
  ["an array of rows", dense],
  ["rows of typed arrays", dense.map((row) => Float32Array.from(row))],
  ["one array of values", { ...shape, value: dense.flat() }],
  ["CSR", csr],
  ["CSC", csc],
  ["triplets", triplets],
  ["a structured clone", structuredClone(CsrMatrix.fromDense(dense))],
  ["CSR with BigInts", { ...csr, rows: 2n, rowStart: big(csr.rowStart), column: csr.column.map(BigInt) }],
  ["CSC with BigInts", { ...csc, columnStart: big(csc.columnStart), row: BigUint64Array.from(csc.row, BigInt) }],
  ["triplets with BigInts", { ...triplets, row: big(triplets.row) }],
  ["math.js's dense JSON", { mathjs: "DenseMatrix", data: dense, size: [2, 3] }],
  [
    "its sparse JSON",
    { mathjs: "SparseMatrix", values: csc.value, index: csc.row, ptr: csc.columnStart, size: [2, 3] },
  ],
  ["fields of the caller's own", { ...csr, name: "A", mesh: [1], symmetric: false, transpose: false }],
])("CsrMatrix.from takes %s", (_, input) => {
  const A = CsrMatrix.from(input);
  expect(A.toDense()).toEqual(dense);
  expect(CsrMatrix.from(A)).toBe(A);
  expect(A.add(input, -1).value.every((entry) => entry === 0)).toBe(true);
  expect(CsrMatrix.identity(2).multiply(input)).toEqual(A);
  expect(CsrMatrix.fromBlocks([[input], [input]]).toDense()).toEqual([...dense, ...dense]);
});

test.each([
  [undefined, /K must be a CsrMatrix, an array of rows/],
  [Float64Array.of(1, 2), /K must be a CsrMatrix/],
  [{ ...shape, colPtr: [0, 2, 4, 6], value: dense.flat() }, /K must be a CsrMatrix/],
  [[[1], [Number.NaN]], /In K: rows\[1\]\[0\] must be a finite number/],
  [{ ...csr, column: big([0, 2, 1, 2 ** 32 + 2]) }, /column\[3\] must be a 0-based index below 3, but is 4294967298/],
  [{ mathjs: "DenseMatrix", data: [1, 2], size: [2] }, /dimensions must be 2/],
])("what is no matrix is refused under the caller's name for it: %#", (input, message) => {
  expect(thrownBy(() => CsrMatrix.from(input, "K"))).toMatchObject({
    argument: "K",
    message: expect.stringMatching(message),
  });
});

describe("fields that say what the entries stand for", () => {
  test("symmetric mirrors either triangle, and leaves a whole matrix alone", () => {
    const entries = fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 36, maxLength: 36 });
    const property = fc.property(fc.integer({ min: 1, max: 6 }), entries, (size, values) => {
      const table = (at) => Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => at(i, j)));
      const whole = table((i, j) => values[6 * Math.max(i, j) + Math.min(i, j)]);
      for (const keeps of [(i, j) => i >= j, (i, j) => i <= j, () => true]) {
        const part = table((i, j) => (keeps(i, j) ? whole[i][j] : 0));
        const [A, At] = [CsrMatrix.fromDense(part), CsrMatrix.fromDense(part).transpose()];
        const common = { rows: size, columns: size, symmetric: true };
        const row = table((i) => i).flat();
        for (const built of [
          CsrMatrix.fromDense({ ...common, value: part.flat() }),
          CsrMatrix.fromCsr({ ...A, ...common }),
          CsrMatrix.fromCsc({ ...common, columnStart: At.rowStart, row: At.column, value: At.value }),
          CsrMatrix.fromTriplets({ ...common, row, column: table((_, j) => j).flat(), value: part.flat() }),
        ]) {
          expect(built.toDense()).toEqual(whole);
        }
      }
    });
    fc.assert(property, { seed: 2, numRuns: 40 });
  });

  test.each([
    ["symmetric", { ...triplets, symmetric: true }, /must be square/],
    ["symmetric", { ...triplets, symmetric: "lower" }, /true or false/],
    ["symmetric", { ...triplets, columns: 2, column: [1, 0, 0, 1], symmetric: true }, /\(0, 1\) and \(1, 0\) differ/],
    ["transpose", { ...triplets, transpose: true }, /call its transpose/],
    ["transposed", { ...triplets, transposed: true }, /call its transpose/],
  ])("%s is refused where it cannot be honoured: %#", (argument, input, message) => {
    const error = thrownBy(() => CsrMatrix.fromTriplets(input));
    expect(error).toMatchObject({ argument, message: expect.stringMatching(message) });
  });
});
