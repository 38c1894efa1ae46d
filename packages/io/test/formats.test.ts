import { deflateSync, gzipSync } from "node:zlib";
import { openBytes, readMatrix, readVector, writeBytes } from "@spal/io";
import { CsrMatrix } from "@spal/kernels";
import { describe, expect, test } from "vitest";
import { A, b, bytes, fixture, HARWELL_BOEING, PETSC_SYSTEM, petsc, refusal } from "./support";

const dense = async (file, variable?) => (await file.matrix({ variable })).toDense();
const spelled = async (input) => (await readMatrix(input)).toDense().join(";");

test.each([
  ["v4.mat", "mat4", "b"],
  ["v6.mat", "mat5", "Problem.b"],
  ["v7.mat", "mat5", "Problem.b"],
  ["v73.mat", "mat7.3", "Problem.b"],
  ["octave.txt", "octave-text", "Problem.b"],
  ["arrays.npz", "npz", "rhs"],
  ...["csr", "csc", "coo", "dia", "bsr"].map((layout) => [`${layout}.npz`, "npz", undefined]),
  ["rows.npy", "npy", undefined],
  ["columns.npy", "npy", undefined],
  ["Harwell-Boeing", "harwell-boeing", "b", bytes(HARWELL_BOEING)],
  ["PETSc", "petsc", "b", petsc(PETSC_SYSTEM)],
  ["PETSc with 64-bit indices", "petsc", "b", petsc(PETSC_SYSTEM, { indexBytes: 8 })],
])("%s gives its system, plain and gzipped", async (name, format, rhs, content = fixture(name)) => {
  for (const input of [content, gzipSync(content)]) {
    const file = await openBytes(input);
    expect(file.format).toBe(format);
    expect(await dense(file)).toEqual(A);
    expect((await file.findRightHandSide())?.name).toBe(rhs);
    if (rhs) expect(await file.vector({ length: 4 })).toEqual(b);
  }
});

describe.each(["v6.mat", "v7.mat", "v73.mat", "octave.txt"])("the workspace %s", (name) => {
  test("is listed", async () => {
    const { variables } = await openBytes(fixture(name));
    expect(variables).toContainEqual({ name: "Problem.A", rows: 4, columns: 4, kind: "sparse" });
    expect(variables).toContainEqual({ name: "counts", rows: 2, columns: 3, kind: "dense" });
    expect(variables).toContainEqual({ name: "z", rows: 1, columns: 2, kind: "other", description: "complex" });
  });

  test("has integers, logical and all-zero sparse matrices, and nested structs", async () => {
    const file = await openBytes(fixture(name));
    const expected = { counts: "1,2,3;-4,5,6", mask: "1,0;0,1", zero: "0,0,0;0,0,0", "Problem.aux.n": "4" };
    for (const [variable, values] of Object.entries(expected))
      expect((await dense(file, variable)).join(";")).toBe(values);
    expect(await dense(file, "Problem")).toEqual(A);
  });

  test("refuses what is not a real matrix", async () => {
    const file = await openBytes(fixture(name));
    const expected = {
      z: /complex/,
      cube: /3 dimensions/,
      "Problem.title": /text/,
      trap: /no variable "trap".*counts \(2×3/,
    };
    for (const [variable, reason] of Object.entries(expected))
      expect((await refusal(file.matrix({ variable }))).reason).toMatch(reason);
  });
});

describe("MAT", () => {
  const square = CsrMatrix.identity(3);

  test("an unclear choice lists the candidates", async () => {
    const file = await openBytes(
      await writeBytes("x.mat", { G: square, M: square, f: [1, 2, 3], u: [4, 5, 6], g: [7, 8] }),
    );
    expect(await refusal(file.matrix())).toMatchObject({
      option: "variable",
      reason: expect.stringMatching(/G \(3×3 sparse\), M \(3×3 sparse\)\.$/),
    });
    expect((await refusal(file.vector({ length: 3 }))).reason).toMatch(/f \(3×1 dense\), u \(3×1 dense\)\.$/);
    expect([...(await file.vector({ length: 2 }))]).toEqual([7, 8]);
    expect((await refusal(file.vector({ length: 9 }))).reason).toMatch(/No variable/);
  });

  test("the matrix never stands in for a right-hand side of the wrong length", async () => {
    const file = await openBytes(await writeBytes("x.mat", { K: square, rhs: [1, 2] }));
    expect((await refusal(file.columns({ length: 3 }))).reason).toMatch(/No variable.*rhs \(2×1/);
    expect(await file.findRightHandSide()).toBeUndefined();
  });

  const compressed = (element) => {
    const data = deflateSync(element);
    return Buffer.concat([new Uint8Array(Uint32Array.of(15, data.length).buffer), data]);
  };

  test("only the wanted variable is decoded, and none beyond what its bytes can hold", async () => {
    const huge = Buffer.from((await writeBytes("x.mat", { huge: [1, 2] })).subarray(128));
    huge.writeUInt32LE(0xf000_0000, 4);
    const file = await openBytes(Buffer.concat([await writeBytes("x.mat", { K: square }), compressed(huge)]));
    expect(file.variables.map(({ name }) => name)).toEqual(["K", "huge"]);
    expect((await file.matrix()).entries).toBe(3);
    expect((await refusal(file.vector({ variable: "huge" }))).reason).toMatch(/claims to hold 3.75 GiB/);
  });

  test("a logical sparse matrix as Octave saves it", async () => {
    expect(await spelled(fixture("octave.mat"))).toBe("1,0;0,1");
  });

  test("a wrong checksum is noticed", async () => {
    const plain = await writeBytes("x.mat", new Float64Array(1e5));
    const damaged = Buffer.concat([plain.subarray(0, 128), compressed(plain.subarray(128))]);
    damaged[damaged.length - 1] ^= 1;
    expect((await refusal(readVector(damaged))).reason).toMatch(/damaged/);
  });
});

describe("Octave text", () => {
  test("has its own kinds of matrices", async () => {
    const file = await openBytes(fixture("octave.txt"));
    const expected = {
      table: "1,2,3;4,5,6",
      diagonal: "2,0,0;0,2,0",
      permutation: "0,0,1;1,0,0;0,1,0",
      range: "0,0.1,0.2,0.3",
      found: "2,3",
    };
    for (const [variable, values] of Object.entries(expected))
      expect((await dense(file, variable)).join(";")).toBe(values);
    expect(file.variables.filter(({ name }) => /list|cell|^n$/.test(name))).toHaveLength(1);
  });

  test("a short variable does not run on into the next", async () => {
    const text = "# name: v\n# type: matrix\n# rows: 2\n# columns: 1\n1\n# name: s\n# type: scalar\n2\n";
    expect((await refusal(readVector(bytes(text), { variable: "v" }))).reason).toMatch(/truncated/);
  });

  test("nesting has a limit", async () => {
    const text = "# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n".repeat(40);
    expect((await refusal(openBytes(bytes(text)))).reason).toMatch(/nested more than 32/);
  });
});

describe("NumPy", () => {
  test("half precision and 64-bit integers", async () => {
    expect([...(await readVector(fixture("half.npy")))]).toEqual([1.5, -0.25, 2 ** -24, 65504]);
    expect([...(await readVector(fixture("long.npy")))]).toEqual([-1, 2 ** 40, -(2 ** 40)]);
  });

  test("pickles are never loaded", async () => {
    expect((await refusal(readMatrix(fixture("arrays.npz"), { variable: "pickled" }))).reason).toMatch(
      /pickled Python/,
    );
  });

  test("a changed bit in an uncompressed member is noticed", async () => {
    const damaged = await writeBytes("x.npz", [1, 2, 3]);
    damaged[30 + "x.npy".length + 128] ^= 1;
    expect((await refusal(readVector(damaged))).reason).toMatch(/damaged/);
  });

  test("NaN is refused with its position", async () => {
    const content = Buffer.from(await writeBytes("x.npy", [1, 2]));
    content.writeDoubleLE(Number.NaN, 136);
    expect((await refusal(readVector(content))).reason).toMatch(/row 2, column 1 is NaN/);
  });
});

describe("Harwell-Boeing and Rutherford-Boeing", () => {
  const file = (...lines) => bytes(["Title", "9 1 1 1 1", ...lines].join("\n"));

  test.each([
    ["1,2;2,3", "rsa 2 2 3 0", "(3I2) (3I2) (3F4.1)", " 1 3 4", " 1 2 2", " 1.0 2.0 3.0"],
    ["0,-2;2,0", "RZA 2 2 1 0", "(3I2) (3I2) (3E9.1)", " 1 2 2", " 2", "  0.2E 01"],
    ["0.5", "RUA 1 1 1 0", "(3I2) (3I2) (1P3F6.2)", " 1 2", " 1", "  5.00"],
    ["0,1,0;1,0,0", "pra 2 3 2 0", "(4I2) (4I2)", " 1 2 3 3", " 2 1"],
    ["1,2,0;2,7,5;0,5,6", "RSE 3 2 4 6", "(3I2) (4I2) (6I2)", " 1 3 5", " 1 2 2 3", " 1 2 3 4 5 6"],
    ["4,2;3,1", "rue 2 1 2 4", "(3I2) (4I2) (6I2)", " 1 3", " 2 1", " 1 2 3 4"],
    ["1,1,0;1,1,1;0,1,1", "PSE 3 2 4 0", "(3I2) (4I2)", " 1 3 5", " 1 2 2 3"],
  ])("%s from %s", async (expected, ...lines) => {
    expect(await spelled(file(...lines))).toBe(expected);
  });

  test("solutions, and right-hand sides that are sparse or stored by elements", async () => {
    expect([...(await readVector(bytes(HARWELL_BOEING), { variable: "solution" }))]).toEqual([1, 2, 3, 4]);
    const formats = "(3I2) (4I2) (6I2) (6I2)";
    const sparse = await openBytes(
      file("RUA 2 2 2 0", formats, "M 2 2", " 1 2 3", " 1 2", " 1 1", " 1 2 3", " 2 1", " 5 6"),
    );
    expect((await sparse.columns({ length: 2 })).join(";")).toBe("0,5;6,0");
    const elemental = file("RSE 3 2 4 6", formats, "M 1 0", " 1 3 5", " 1 2 2 3", " 1 2 3 4 5 6", " 1 2 3 4");
    expect([...(await readVector(elemental))]).toEqual([1, 5, 4]);
  });

  test("right-hand sides in a file of their own", async () => {
    expect(await spelled(bytes("Title\nrhsrd CASE     r 2 1 2\n(2F4.1)\n 1.5-2.0"))).toBe("1.5;-2");
    expect(await spelled(bytes("Title\nrhsrs CASE     r 2 1 1\n(2I2) (2I2) (2F4.1)\n 1 2\n 2\n 1.5"))).toBe("0;1.5");
  });

  test.each([
    [HARWELL_BOEING.replace("RUA", "CUA"), 3, /complex/],
    [HARWELL_BOEING.replace("13578", "13278"), 6, /pointer 3 is 2/],
    [HARWELL_BOEING.replace("1324133", "1324153"), 7, /index 5/],
    [HARWELL_BOEING.slice(0, HARWELL_BOEING.indexOf("-2.00D")), 8, /truncated/],
  ])("refusal %#", async (text, line, reason) => {
    expect(await refusal(readMatrix(bytes(text)))).toMatchObject({ line, reason: expect.stringMatching(reason) });
  });
});

describe("PETSc", () => {
  const vector = (values, scalarBytes = 8, length = values.length) =>
    petsc([[1211214, length], values], { scalarBytes });

  test("single precision, dense matrices and index sets", async () => {
    expect([...(await readVector(vector([1.5, -2, 0.25, 3], 4)))]).toEqual([1.5, -2, 0.25, 3]);
    expect(
      await spelled(
        petsc([
          [1211216, 2, 2, -1],
          [1, 2, 3, 4],
        ]),
      ),
    ).toBe("1,2;3,4");
    expect([...(await readVector(petsc([[1211218, 2, 5, 0]])))]).toEqual([5, 0]);
  });

  test("complex numbers are told from real ones of the same size", async () => {
    const irrational = Array.from({ length: 40 }, (_, k) => Math.sin(k + 1));
    for (const input of [vector(irrational, 8, 20), vector(irrational, 4, 20), vector([4, 0, -1, 1], 4, 2)]) {
      expect((await refusal(readVector(input))).reason).toMatch(/complex/);
    }
    for (const values of [irrational, irrational.map(Math.fround), [0.3, 0.3], [1 + 2 ** -22]]) {
      expect([...(await readVector(vector(values)))]).toEqual(values);
    }
  });

  test("doubles that are cut off halfway do not pass for singles", async () => {
    expect((await refusal(readVector(vector([1, 2], 8, 4)))).reason).toMatch(/truncated/);
    expect((await refusal(readMatrix(petsc(PETSC_SYSTEM).subarray(0, -16)))).reason).toMatch(/truncated/);
  });
});
