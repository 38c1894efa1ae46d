// The built command on real systems, with no flag but the tolerance.
import { readMatrixFile, readVectorFile } from "@spal/io/node";
import { expect, it } from "vitest";
import { dataPath, describeWithData } from "../../../test/data";
import { distance, readColumns, sparseTimes, spawnSpal, useScratchFolder } from "./helpers";

const ASSEMBLED = ["hazmath_block", "nse_cavity_3042", "mm_genhs28", "mm_aug3d", "mm_dtoc3", "mm_cont-101"];

/** A folder, its matrix, and its right-hand side: a file, a variable beside the matrix, or none. */
const SYSTEMS = [
  ...ASSEMBLED.map((folder) => [folder, "K.mtx.gz", "rhs.mtx.gz"]),
  ["hymls_cavity32_re1000", "jac.mtx", "rhs.mtx"],
  ["hymls_cavity32_stokes", "jac.mtx", "rhs.mtx"],
  ["hymls_taylorcouette3d_8", "jac.mtx.gz", "rhs.mtx.gz"],
  ["ifiss_q1p0_16_stokes", "jac.mtx", "rhs.mtx"],
  ["e05r0500", "e05r0500.mtx", "e05r0500_rhs.mtx"],
  ["sqd_qpcboei1_3x3_it10", "K_10.mtx", "rhs_10.rhs"],
  ["fidap036", "fidap036.hb", ":b"],
  ["fidapm05", "In_fidapm05.rua", ":b"],
  ["cpk_cvxqp2_s_nonsymm", "cvxqp2_s_3x3_nonsymm_perm_iter10.mat", ":rhs"],
  ["stokes64", "stokes64.mtx", ""],
  ["tumorantiangiogenesis_2", "tumorAntiAngiogenesis_2.mtx", ""],
  ["laser", "laser.mat", ""],
];

function solve(args, expectedStatus = 0) {
  const { status, stdout, stderr } = spawnSpal(["solve", ...args, "--json", "--out", "z.txt"]);
  expect({ status, stderr }).toEqual({ status: expectedStatus, stderr: "" });
  return { ...JSON.parse(stdout), z: readColumns("z.txt")[0] };
}

const inFolder = (...folder) =>
  ["K.mtx.gz", "--rhs", "rhs.mtx.gz"].map((word) => (word[0] === "-" ? word : dataPath(...folder, word)));

describeWithData("spal solve on public systems", () => {
  useScratchFolder();

  it.each(SYSTEMS)("%s reaches 1e-10", async (folder, matrix, rhs) => {
    const path = dataPath("systems", folder, matrix);
    const isFile = /^\w/.test(rhs);
    const rhsPath = isFile ? dataPath("systems", folder, rhs) : path + rhs;
    const { z } = solve([path, ...(isFile ? ["--rhs", rhsPath] : []), "--tol", "1e-10"]);
    const K = await readMatrixFile(path);
    const b = rhs ? await readVectorFile(rhsPath, { length: K.rows }) : sparseTimes(K, Array(K.rows).fill(1));
    expect(distance(sparseTimes(K, z), b)).toBeLessThanOrEqual(1e-10);
  });

  it("mm_qship04s is inconsistent", () => {
    const { reason, z } = solve([...inFolder("systems", "mm_qship04s"), "--tol", "1e-10"], 1);
    expect(reason).toBe("inconsistent");
    expect(z.every(Number.isFinite)).toBe(true);
  });

  it("teko_lsc, in blocks, agrees with its supplied solution", async () => {
    const file = (name) => dataPath("systems", "teko_lsc", `lsc_${name}.mm`);
    const { z, n } = solve(["--G", file("F_2"), "--B", file("B_2"), "--rhs", file("rhs"), "--tol", "1e-10"]);
    const [G, B, Bt] = await Promise.all(["F_2", "B_2", "Bt_2"].map((name) => readMatrixFile(file(name))));
    const [x, gradient] = [z.slice(0, n), sparseTimes(Bt, z.slice(n))];
    const product = [...sparseTimes(G, x).map((entry, i) => entry + gradient[i]), ...sparseTimes(B, x)];
    expect(distance(product, await readVectorFile(file("rhs")))).toBeLessThanOrEqual(1e-10);
    expect(distance(z, await readVectorFile(file("exact_2")))).toBeLessThan(1e-6);
  });

  it("SPALBB takes the published 81 and 3657 steps on the step problem, within 15%", () => {
    const result = solve([
      ...inFolder("reference", "step-5-0.05"),
      ..."--method spalbb --omega 0.01 --tol 1e-6".split(" "),
    ]);
    expect(Math.abs(result.outerIterations / 81 - 1)).toBeLessThan(0.15);
    expect(Math.abs(result.totalIterations / 3657 - 1)).toBeLessThan(0.15);
  });
});
