import { readdirSync, statSync } from "node:fs";
import { openFile, readMatrixFile, readVectorFile } from "@spal/io/node";
import { expect, test } from "vitest";
import { dataPath, describeWithData } from "../../../test/data";
import { refusal } from "./support";

const filesIn = (folder) =>
  readdirSync(dataPath(folder), { recursive: true })
    .map((name) => `${folder}/${name}`)
    .filter((name) => statSync(dataPath(name)).isFile());

const REFUSED = [
  [/\.bz2$/, /bzip2/],
  [/\.info$/, /not recognised/],
  [/float128/, /quadruple/],
  [/longdouble/, /too large/],
  [/matrix_coordinate_real_skew/, /zero diagonal/],
  [/complex|young3c|(array|coordinate)_hermitian(?!_real)/, /complex/],
  [/cell\.mat/, /cell array/],
];

async function readFirstVariable(name) {
  const file = await openFile(dataPath(name));
  const {
    name: variable,
    rows,
    columns,
  } = file.variables.find(({ kind }) => kind !== "other" && !name.includes("petsc")) ?? file.variables[0];
  expect(await file.matrix({ variable })).toMatchObject({ rows, columns });
}

const matrix = (name) => readMatrixFile(dataPath(name));

describeWithData("public files", () => {
  test("each is read, or refused for its known reason", async () => {
    for (const name of [...filesIn("formats"), ...filesIn("systems")]) {
      const reason = REFUSED.find(([pattern]) => pattern.test(name))?.[1];
      if (reason) expect((await refusal(readFirstVariable(name))).reason, name).toMatch(reason);
      else await readFirstVariable(name);
    }
  });

  test.each([
    ["hb/rbio/west0479.rb", "hb/rbio/west0479.rua"],
    ["hb/rbio/bcsstk01.rb", "hb/trilinos/In_bcsstk01.rsa"],
    ["hb/rbio/lap_25.rb", "hb/rbio/lap_25.pse"],
    ["hb/julia/denserhs.rb", "hb/julia/sparserhs.rb"],
    ["mat/scipy/testsparse_4.2c_SOL2.mat", "mat/scipy/testsparse_7.4_GLNX86.mat"],
    ["mat/scipy/testmatrix_6.1_SOL2.mat", "mat/scipy/testsparse_6.5.1_GLNX86.mat"],
    ["mat/scipy/testhdf5_7.4_GLNX86.mat", "mat/scipy/testdouble_4.2c_SOL2.mat"],
    ["mat/matjl/v6/sparse.mat:sparse_random", "mat/matjl/v7.3/sparse.mat:sparse_random"],
    ["petsc/tiny_system_with_x0", "petsc/tiny_system_with_x0.mat:A"],
    ["petsc/spd-real-int32-float32", "petsc/spd-real-int64-float64"],
  ])("%s holds the same as %s", async (first, second) => {
    expect((await matrix(`formats/${first}`)).toDense()).toEqual((await matrix(`formats/${second}`)).toDense());
  });

  test("the embedded solution of fidap036 satisfies its embedded right-hand side", async () => {
    const file = await openFile(dataPath("systems/fidap036/fidap036.hb"));
    const [K, b, x] = [await file.matrix(), await file.vector(), await file.vector({ variable: "solution" })];
    // The solution in the file is itself accurate only to 4e-8.
    expect(Math.hypot(...K.apply(x).map((value, i) => value - b[i])) / Math.hypot(...b)).toBeLessThan(4e-8);
  });

  test("bare triplets and a counted vector agree with their Matrix Market copies", async () => {
    const path = (name) => dataPath("systems/hazmath_block", name);
    const first = Array.from({ length: 370 }, (_, i) => i);
    const K = await readMatrixFile(path("K.mtx.gz"));
    expect((await readMatrixFile(path("A11.dat"))).add(K.submatrix(first, first), -1).value.some(Boolean)).toBe(false);
    expect(await readVectorFile(path("Arhs.dat"), { length: 498 })).toEqual(await readVectorFile(path("rhs.mtx.gz")));
  });
});
