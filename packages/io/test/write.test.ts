import { openBytes, readMatrix, readVector, writeBytes } from "@spal/io";
import { CsrMatrix } from "@spal/kernels";
import fc from "fast-check";
import { expect, test } from "vitest";
import { refusal } from "./support";

const settings = { seed: 5, numRuns: 40 };
const double = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer({ min: -3, max: 3 }),
  fc.constant(-0),
);
const size = fc.integer({ min: 1, max: 6 });

const matrices = fc.tuple(size, size).chain(([rows, columns]) =>
  fc
    .uniqueArray(fc.tuple(fc.nat(rows - 1), fc.nat(columns - 1), double), { selector: ([i, j]) => i * columns + j })
    .map((entries) => {
      const [row, column, value] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
      return CsrMatrix.fromTriplets({ rows, columns, row, column, value });
    }),
);

const columnSets = size.chain((length) =>
  fc.array(
    fc.array(double, { minLength: length, maxLength: length }).map((values) => Float64Array.from(values)),
    { minLength: 1, maxLength: 4 },
  ),
);

test.each(["mtx", "mtx.gz", "mat", "npz"])("a matrix comes back from .%s bit for bit", async (extension) => {
  const property = fc.asyncProperty(matrices, async (A) => {
    expect(await readMatrix(await writeBytes(`A.${extension}`, A))).toEqual(A);
  });
  await fc.assert(property, settings);
});

test.each(["txt", "csv"])("a matrix keeps its size and values as triplets in .%s", async (extension) => {
  const property = fc.asyncProperty(matrices, async (A) => {
    const read = await readMatrix(await writeBytes(`A.${extension}`, A), { layout: "triplets", indexBase: 1 });
    expect(read.toDense()).toEqual(A.toDense());
  });
  await fc.assert(property, { ...settings, numRuns: 400 });
});

test.each(["mtx", "mat", "MAT.GZ", "npy", "npz", "txt", "csv", "tsv"])(
  "columns come back from .%s bit for bit",
  async (extension) => {
    const property = fc.asyncProperty(columnSets, async (columns) => {
      const { length } = columns[0];
      const file = await openBytes(await writeBytes(`x.${extension}`, columns), { layout: "dense", decimalMark: "." });
      expect(await file.columns({ length })).toEqual(columns);
      expect(await readVector(await writeBytes(`x.${extension}`, columns[0]), { length })).toEqual(columns[0]);
    });
    await fc.assert(property, settings);
  },
);

test.each(["mat", "npz"])("named variables come back from .%s", async (extension) => {
  const data = {
    G: CsrMatrix.identity(3),
    B: CsrMatrix.zeros(3, 0),
    f: Float64Array.of(1, 2, 3),
    g: new Float64Array(0),
  };
  const file = await openBytes(await writeBytes(`system.${extension}`, data));
  expect(file.variables.map(({ name }) => name)).toEqual(["G", "B", "f", "g"]);
  for (const variable of ["G", "B"]) expect(await file.matrix({ variable })).toEqual(data[variable]);
  for (const variable of ["f", "g"]) expect(await file.vector({ variable })).toEqual(data[variable]);
});

test("what a format cannot hold is refused", async () => {
  const G = CsrMatrix.identity(2);
  expect((await refusal(writeBytes("x.xlsx", [1]))).reason).toMatch(/\.mtx, \.mm, \.mat/);
  expect((await refusal(writeBytes("x.npy", G))).reason).toMatch(/sparse/);
  expect((await refusal(writeBytes("x.mtx", { G, f: [1, 2] }))).reason).toMatch(/one array/);
  expect((await refusal(writeBytes("x.npz", { G, G_data: [1] }))).reason).toMatch(/G_data/);
  for (const data of [[1, Number.NaN], { "1st": [1] }, {}, [Float64Array.of(1), Float64Array.of(1, 2)], null, "1"]) {
    await expect(writeBytes("x.mat", data)).rejects.toMatchObject({ name: "InputError" });
  }
});
