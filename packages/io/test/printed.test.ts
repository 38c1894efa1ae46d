// What programs print. fixtures/printed/make.sh wrote those files with the programs themselves.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { openBytes, readMatrix, readVector } from "@spal/io";
import { openFile } from "@spal/io/node";
import { describe, expect, test } from "vitest";
import { A, b, bytes, fixture, HARWELL_BOEING, refusal } from "./support";

const printed = (name) => fixture(`printed/${name}`);
const pathOf = (name) => fileURLToPath(new URL(`fixtures/printed/${name}`, import.meta.url));
const spelled = async (text, options?) => (await readMatrix(bytes(text), options)).toDense().join(";");
const reasonFor = async (text) => (await refusal(readMatrix(typeof text === "string" ? bytes(text) : text))).reason;

function expectClose(vector, digits) {
  expect(vector).toHaveLength(b.length);
  for (const [i, value] of b.entries()) expect(vector[i]).toBeCloseTo(value, digits);
}

test.each([
  "eigen.txt",
  "freefem-coo.txt",
  "freefem-morse.txt",
  "hypre-A.00000",
  "numpy-header.txt",
  "numpy-print.txt",
  "numpy-repr.txt",
  "octave-display.txt",
  "pandas-dense.csv",
  "pandas-print.txt",
  "pandas-sorted.tsv",
  "pandas-stacked.csv",
  "r-dense.csv",
  "r-dense.txt",
  "r-summary.txt",
  "r-triplets.txt",
  "scipy-print.txt",
])("the matrix in %s", async (name) => {
  const file = await openFile(pathOf(name));
  expect(file.variables).toMatchObject([{ name: "A", rows: 4, columns: 4 }]);
  expect((await file.matrix()).toDense()).toEqual(A);
  expect(file.notes).not.toEqual([]);
});

test.each([
  ["petsc-1-aij-default.txt", 6],
  ["petsc-1-aij-matlab.txt", 16],
  ["petsc-2-aij-default.txt", 6],
  ["petsc-2-aij-dense.txt", 6],
  ["petsc-2-aij-index.txt", 6],
  ["petsc-2-aij-matlab.txt", 16],
  ["petsc-2-dense-matlab.txt", 16],
  ["collection.tar.gz", 16],
])("the system in %s", async (name, digits) => {
  const file = await openBytes(printed(name));
  expect((await file.matrix()).toDense()).toEqual(A);
  expectClose(await file.vector({ variable: (await file.findRightHandSide()).name, length: 4 }), digits);
  expect(file.notes.join().includes("only 6 digits")).toBe(digits === 6);
});

test.each(["petsc-2-sbaij-default.txt", "r-symmetric.txt"])("the triangle in %s is mirrored", async (name) => {
  const mirrored = A.map((row, i) => row.map((_, j) => A[Math.min(i, j)][Math.max(i, j)]));
  expect((await readMatrix(printed(name))).toDense()).toEqual(mirrored);
});

test("R's vector, and FreeFem's vector and half matrix", async () => {
  expectClose(await readVector(printed("r-vector.txt"), { length: 4 }), 14);
  expect([...(await readVector(printed("freefem-vector.txt"), { length: 7 }))]).toEqual([...b, 5, 6, 7]);
  const mass = (await readMatrix(printed("freefem-half.txt"))).toDense();
  expect(mass.map((row) => row.map(Math.round)).join(";")).toBe("4,1,1,2;1,2,0,1;1,0,2,1;2,1,1,4");
});

describe("hypre", () => {
  const joined = (name, ...ranks) => Buffer.concat(ranks.map((rank) => printed(`hypre-${name}.0000${rank}`)));

  test("the parts are found beside the first, or may be joined", async () => {
    expectClose(await (await openFile(pathOf("hypre-b.00000"))).vector(), 14);
    expectClose(await readVector(joined("b", 0, 1)), 14);
    expect((await readMatrix(joined("A", 0, 1))).toDense()).toEqual(A);
  });

  test("a missing, repeated or damaged part is refused", async () => {
    for (const ranks of [[0], [1], [0, 0], [1, 0]]) expect(await reasonFor(joined("A", ...ranks))).toMatch(/all ranks/);
    const folder = fs.mkdtempSync(join(tmpdir(), "spal-io-"));
    fs.writeFileSync(join(folder, "A.00000"), joined("A", 0));
    fs.writeFileSync(join(folder, "A.00001"), "2 3 2 3\n2 2 x\n");
    expect(await refusal(openFile(join(folder, "A.00000")))).toMatchObject({ file: join(folder, "A.00001"), line: 2 });
    fs.rmSync(folder, { recursive: true });
  });
});

describe("tar", () => {
  test("members have the names of the Collection's MAT-files", async () => {
    const { variables, format } = await openBytes(printed("collection.tar.gz"));
    expect(variables.map(({ name }) => name)).toEqual(["Problem.b", "Problem.A", "Problem.aux.mass"]);
    expect(format).toBe("matrix-market");
  });

  function archive(files) {
    const parts = Object.entries(files).flatMap(([name, text]) => {
      const header = Buffer.alloc(512);
      header.write(name);
      header.write(text.length.toString(8).padStart(11, "0"), 124);
      header.write(`${" ".repeat(8)}0`, 148);
      header.write("ustar", 257);
      header.write(`${header.reduce((sum, byte) => sum + byte).toString(8)}\0`, 148);
      return [header, bytes(text), Buffer.alloc(-text.length & 511)];
    });
    return Buffer.concat([...parts, Buffer.alloc(1024)]);
  }

  test("members may be long, and of any names", async () => {
    const values = Array.from({ length: 90_000 }, (_, k) => k + 0.5);
    const long = `%%MatrixMarket matrix array real general\n${values.length} 1\n${values.join("\n")}`;
    const file = await openBytes(
      archive({ "x/rhs.mtx": long, "x/._K.rb": "junk", "x/K.rb": HARWELL_BOEING, "x/last.mtx": long }),
    );
    expect((await file.matrix()).toDense()).toEqual(A);
    for (const variable of ["rhs", "last"]) expect((await file.vector({ variable })).join()).toBe(values.join());
  });

  test("damage is refused, with the member that it is in", async () => {
    const whole = gunzipSync(printed("collection.tar.gz"));
    expect(await reasonFor(whole.subarray(0, 3000))).toMatch(/truncated/);
    expect(await reasonFor(archive({ "notes.txt": "1 2" }))).toMatch(/without Matrix Market/);
    const bad = archive({ "K.mtx": "%%MatrixMarket matrix array real general\n1 1\nx\n" });
    expect(await reasonFor(bad)).toMatch(/^In K.mtx, line 3: "x"/);
  });
});

test.each([
  // deal.II, MATLAB, Julia, SciPy from 1.14 on, and tuples
  "(0,0) 1.5\n(1,2) 4",
  " 0,0:1.5 1,2:4\n",
  "K =\n\n  2×3 sparse double matrix (2 nonzeros)\n\n   (1,1)       1.5000\n   (2,3)       4.0000\n",
  "2×3 SparseMatrixCSC{Float64,Int64} with 2 stored entries:\n  [1, 1]  =  1.5\n  [2, 3]  =  4.0",
  "<Compressed Sparse Row sparse matrix of dtype 'float64'\n\twith 2 stored elements and shape (2, 3)>\n  Coords\tValues\n  (0, 0)\t1.5\n  (1, 2)\t4.0",
  "(0, 0, 1.5)\n(1, 2, 4)",
  "[(0, 0, 1.5), (1, 2, 4)]",
  // MATLAB and Julia
  "K = [1 1 1.5\n     2 3 4];",
  "K = [1.5, 0, 0; 0, 0, 4] % comment",
  "clear\nK = [1.5 0 ...\n 0\n% 9 9 9\n0 0 4];\n%{\nK = [1];\n%}",
  "K = [1.5 0; 0 0; 0 4]';",
  "n = 3;\ni = [1 2]; j = [1 3]; v = [1.5 4];\nK = sparse(i, j, v, 2, n);",
  "using SparseArrays\nK = sparse([1, 2], [1, 3], [1.5, 4.0], 2, 3)",
  "adjoint(sparse(Int32[1, 3], Int32[1, 2], Float32[1.5f0, 4.0], 3, 2))",
  "2×3 Matrix{Float64}:\n 1.5  0.0  0.0\n 0.0  0.0  4.0",
  "Stiffness\nK = spconvert([1 1 1.5; 2 3 4])",
  // JSON and Python
  "[\n  [\n    1.5,\n    0,\n    0\n  ],\n  [\n    0,\n    0,\n    4\n  ]\n]",
  "[1.5, 0, 0]\n[0, 0, 4]",
  "K = np.array([[np.float64(1.5), 0, 0], [0, 0, 4]], dtype=np.float32)",
  '{"mathjs":"SparseMatrix","values":[1.5,4],"index":[0,1],"ptr":[0,1,1,2],"size":[2,3]}',
  '{\n "mathjs": "DenseMatrix",\n "data": [[1.5, 0, 0], [0, 0, 4]],\n "size": [2, 3]\n}',
  '{"columns":["col","row","data"],"index":[0,1],"data":[[0,0,1.5],[2,1,4]]}',
  '{"title": "a [b], c", "system": {"K": [[1.5, 0, 0], [0, 0, 4]], "scale": null}}',
])("the matrix in %j", async (text) => {
  expect(await spelled(text)).toBe("1.5,0,0;0,0,4");
});

test.each([
  "b = [3; 1.5; -2; 0];",
  "[3, 1.5,\n -2,\n 0]",
  "[ 3.   1.5 -2.\n  0. ]",
  "[3.0; 1.5; -2.0; 0.0;;]",
  "4-element Vector{Float64}:\n 3.0\n 1.5\n -2.0\n 0.0",
  '{"K": [[1, 2], [3, 4]], "b": [3, 1.5, -2, 0]}',
])("the vector in %j", async (text) => {
  expect([...(await readVector(bytes(text), { length: 4 }))]).toEqual([3, 1.5, -2, 0]);
  await refusal(readVector(bytes(text), { length: 3 }));
});

test("a long literal comes back whole, in rows or on one line", async () => {
  const rows = Array.from({ length: 40_000 }, (_, k) => [k + 1, (k % 7) + 1, k + 0.5]);
  const byRows = rows.map((row) => `[${row.join(", ")}]\n`).join("");
  for (const text of [byRows, `K = [\n${rows.map((row) => row.join(" ")).join("\n")}];`, JSON.stringify(rows)]) {
    expect((await readMatrix(bytes(text))).value.join()).toBe(rows.map((row) => row[2]).join());
  }
});

test.each([
  ["K = [1 2; 3 4];\nK(1, 1) = 5;", /no code is run/],
  ["K = 1e-3 * [1 2; 3 4];\nb = [1 2];", /no code is run/],
  ["K = [1 2; 3 4] / 2;", /no code is run/],
  ["K = [1 - 2; 3 4];", /"-" is not a number/],
  ["K = [1/3 2; 3 4];", /"1\/3" is not a number/],
  ["K = [1 2; 3 4", /truncated/],
  ["K = [[1 2; 3 4] [5; 6]];", /blocks/],
  ["[[1, 2] [3, 4]]", /blocks/],
  ["[[[1, 2]], [[3, 4]]]", /two dimensions/],
  ["[[1, 2], [3]]", /1 number, but earlier/],
  ["[[1, null], [3, 4]]", /finite/],
  ['[{"row": 0, "col": 0, "value": 1}]', /list of objects/],
  ['{"K" [1]}', /":" should be/],
  ["sparse([0, 1], [1, 2], [1.5, 2])", /not valid/],
  ["[[1. 0. ... 0.]\n ...\n [0. 0. ... 1.]]", /left out/],
  ["  (0, 0)\t1.0\n  :\t:\n  (99, 99)\t1.0", /left out/],
  ["     0    1\n0  1.0  2.0\n..  ...  ...\n99  1.0  2.0", /left out/],
  ["   1.0e+03 *\n\n   (1,1)   1.5000", /not a number/],
  ["Compressed Column Sparse (rows = 2, cols = 2, nnz = 2 [50%])\n  (1, 1) -> 1", /truncated/],
  ["(0,0) 1\n(1,1) 2 3", /"3" is not an entry/],
  ["Mat Object: 1 MPI process\n  type: seqaij\nrow 0: (0, 1.)\nrow 2: (1, 1.)", /row 1 is due/],
  ["Mat Object: 1 MPI process\n  type: seqaij\nrow 0: (0, 1. + 2. i)", /complex/],
  ["Mat Object: 1 MPI process\n  type: seqaij\n  rows=4, cols=4", /none of its values/],
  ["# Sparse Matrix (Morse)\n2 2 0 2\n1 1 1.5", /truncated/],
])("refuses %j", async (text, reason) => {
  expect(await reasonFor(text)).toMatch(reason);
});

test.each([
  ["(2(F4.1,1X))", "-1.5 -2.5\n-3.5"],
  ["(2(1X,F4.1))", " -1.5 -2.5\n -3.5"],
  ["(1X,2F4.1)", " -1.5-2.5\n -3.5"],
  ["(2X,2(F4.1))", "  -1.5-2.5\n-3.5"],
  ["(F4.1,F5.1)", "-1.5-2.50\n-3.5"],
  ["(2(1PE8.1))", "-1.5E+00-2.5E+00\n-3.5E+00"],
])("the Fortran format %s", async (format, values) => {
  const text = `Title\n4 1 1 2\nRUA 3 1 3 0\n(2(I1,1X)) (3I1) ${format}\n1 4\n123\n${values}\n`;
  expect(await spelled(text)).toBe("-1.5;-2.5;-3.5");
});

test("a skew-symmetric array may list its diagonal, if that is zero and whole", async () => {
  const skew = (values) => `%%MatrixMarket matrix array real skew-symmetric\n3 3\n${values.join("\n")}`;
  expect(await spelled(skew([0, 1, 2, 0, 3, 0]))).toBe("0,-1,-2;1,0,-3;2,3,0");
  expect(await reasonFor(skew([0, 1, 2, 5, 3, 0]))).toMatch(/zero diagonal.*5 in row 2/);
  expect(await refusal(readMatrix(bytes(skew([0, 1, 2, 0, 3]))))).toMatchObject({ line: 6 });
});
