import { readMatrixFile, readVectorFile } from "@spal/io/node";
import { generateKkt, generateProblem } from "@spal/problems";
import { CsrMatrix, solve } from "@spal/solvers";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dataPath, describeWithData } from "../../../test/data";
import { norm, residualOf, times } from "../../../test/linear-algebra";
import { assemble, convectionDiffusion, sparse } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";
import { expectNear, expectSolved } from "./support";

const TIGHT = { tolerance: 1e-10 };

test("KKT systems of any rank, nullity, inertia and scaling are solved", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 2, max: 200 }),
      fc.nat(),
      fc.constantFrom(0, 3),
      fc.boolean(),
      (n, seed, scalingDecades, symmetric) => {
        const next = random(seed);
        const upTo = (most) => Math.floor(next() * (most + 1));
        const m = 1 + upTo(1.2 * n);
        const rank = next() < 0.5 ? Math.min(n, m) : upTo(Math.min(n, m));
        const nullity = next() < 0.5 ? 0 : upTo(rank);
        const negativeEigenvalues = next() < 0.5 ? 0 : upTo(rank - nullity);
        const system = generateKkt({ n, m, rank, nullity, negativeEigenvalues, symmetric, scalingDecades, seed });
        expectSolved(system, solve(system, TIGHT), 1e-10);
      },
    ),
    { seed: 8, numRuns: 150 },
  );
});

test("the systems of an interior-point method are solved, with G spread over twenty decades", () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 200 }), fc.nat(), (n, seed) => {
      const next = random(seed);
      const m = Math.ceil(next() * n);
      const G = CsrMatrix.fromDiagonal(randomVector(n, next).map((entry) => 1e10 ** entry));
      const B = sparse(n, m, (add) =>
        Array.from({ length: 3 * m }, (_, k) => add(Math.floor(next() * n), k % m, next() - 0.5)),
      );
      const b = times(assemble({ G, B, f: [], g: [] }).K, randomVector(n + m, next));
      const system = { G, B, f: b.slice(0, n), g: b.slice(n) };
      expectSolved(system, solve(system, TIGHT), 1e-10);
    }),
    { seed: 9, numRuns: 60 },
  );
});

test("a small system comes out to full precision at the default tolerance", () => {
  const { x, y } = solve({ G: CsrMatrix.fromDense([[2]]), B: CsrMatrix.fromDense([[1]]), f: [0], g: [3] });
  expectNear([...x, ...y], [-3, 6], 1e-15);
});

const cavity = generateProblem("cavity", { level: 6, viscosity: 0.01, picardSteps: 1 });

test("a singular flow system takes a factor in single precision and at most three steps", () => {
  const result = solve(cavity, TIGHT);
  expectSolved(cavity, result, 1e-10);
  expect(result.choices).toMatchObject({ precision: "single", Q: "equilibrated", factorizations: 1, symmetric: false });
  expect(result.totalIterations).toBeLessThanOrEqual(3);
});

test.each([1e-2, 1e-7, 1e-8])(
  "an enclosed flow with a leak of %d is inconsistent, and its solution is of use",
  (leak) => {
    const g = cavity.g.map((entry) => entry + leak / Math.sqrt(cavity.g.length));
    const result = solve({ ...cavity, g }, TIGHT);
    expect(result.reason).toBe("inconsistent");
    expect(result.residual / (leak / norm([...cavity.f, ...g]))).toBeLessThan(1.1);
    expectNear(result.x, solve(cavity).x, 10 * leak);
    expect(norm(result.y)).toBeLessThan(100);
  },
);

test("Stokes-Darcy flow is factored as the symmetric matrix that it is, up to the signs of its rows", () => {
  const problem = generateProblem("stokes-darcy", { level: 3, viscosity: 0.01 });
  const result = solve(problem, TIGHT);
  expectSolved(problem, result, 1e-10);
  expect(result.choices.symmetric).toBe(true);
});

test("a matrix too ill-conditioned for single precision is factored again in double, unless that is forbidden", () => {
  const laplacian = convectionDiffusion(110);
  const G = laplacian.multiply(laplacian).multiply(laplacian);
  const system = {
    G,
    B: CsrMatrix.zeros(G.rows, 0),
    f: times(
      G,
      randomVector(G.rows, random(1)).map((entry) => entry + 100),
    ),
    g: [],
  };
  const options = { tolerance: 1e-14 };
  const result = solve(system, options);
  expectSolved(system, result, 1e-14);
  expect(result.choices).toMatchObject({ precision: "double", factorizations: 2 });
  expect(solve(system, { ...options, precision: "single" }).message).toContain("allow double precision");
});

test("the caller's ordering and precision are used", () => {
  const system = generateKkt({ n: 30, m: 10 });
  const result = solve(system, { ordering: [...Array(40).keys()], precision: "single" });
  expectSolved(system, result);
  expect(result.choices).toMatchObject({ ordering: "given", precision: "single" });
});

describeWithData("real systems with their split given", () => {
  const zeroDiagonal = (K) => [...K.diagonal().entries()].filter(([, entry]) => entry === 0).map(([i]) => i);
  const assembled = ["K.mtx.gz", "rhs.mtx.gz"];
  const cpk = "cvxqp2_s_3x3_nonsymm_perm_iter10.mat";
  test.each([
    ["hymls_cavity32_re1000", { every: 3 }, "jac.mtx", "rhs.mtx"],
    ["hymls_cavity32_stokes", { every: 3 }, "jac.mtx", "rhs.mtx"],
    ["hymls_taylorcouette3d_8", { every: 4 }, "jac.mtx.gz", "rhs.mtx.gz"],
    ["ifiss_q1p0_16_stokes", { every: 3 }, "jac.mtx", "rhs.mtx"],
    ["e05r0500", zeroDiagonal, "e05r0500.mtx", "e05r0500_rhs.mtx"],
    ["fidap036", zeroDiagonal, "fidap036.hb", undefined],
    ["fidapm05", zeroDiagonal, "In_fidapm05.rua", undefined],
    ["stokes64", { last: 4096 }, "stokes64.mtx", undefined],
    ["nse_cavity_3042", { last: 441 }, ...assembled],
    ["hazmath_block", { last: 128 }, ...assembled],
    ["tumorantiangiogenesis_2", { last: 122 }, "tumorAntiAngiogenesis_2.mtx", undefined],
    ["laser", { last: 1000 }, "laser.mat:Problem.A", undefined],
    ["cpk_cvxqp2_s_nonsymm", { last: 225 }, `${cpk}:K`, `${cpk}:rhs`],
    ["sqd_qpcboei1_3x3_it10", { last: 1951 }, "K_10.mtx", "rhs_10.rhs"],
    ["mm_genhs28", { last: 8 }, ...assembled],
    ["mm_aug3d", { last: 1000 }, ...assembled],
    ["mm_dtoc3", { last: 10000 }, ...assembled],
    ["mm_cont-101", { last: 10098 }, ...assembled],
    ["mm_qship04s", { last: 354 }, ...assembled],
  ])("%s", async (folder, split, matrix, rhs) => {
    const K = await readMatrixFile(dataPath("systems", folder, matrix));
    const b = rhs
      ? await readVectorFile(dataPath("systems", folder, rhs), { length: K.rows })
      : times(K, new Float64Array(K.rows).fill(1));
    const result = solve({ K, b, multipliers: typeof split === "function" ? split(K) : split }, TIGHT);
    const solvable = folder !== "mm_qship04s";
    expect(result.reason).toBe(solvable ? "converged" : "inconsistent");
    expect(residualOf(K, result.z, b)).toBeLessThanOrEqual(solvable ? 1e-10 : 0.27);
    expect(result.choices.inner).toBe("factorization");
  });

  test.each([[TIGHT], [{ ...TIGHT, method: "spalbb", omega: 0.01 }]])(
    "teko_lsc agrees with its supplied solution, with %j",
    async (options) => {
      const file = (name) => dataPath("systems", "teko_lsc", name);
      const [G, B] = [await readMatrixFile(file("lsc_F_2.mm")), await readMatrixFile(file("lsc_Bt_2.mm"))];
      const [b, supplied] = [await readVectorFile(file("lsc_rhs.mm")), await readVectorFile(file("lsc_exact_2.mm"))];
      const system = { G, B, f: b.slice(0, G.rows), g: b.slice(G.rows), form: "symmetric" };
      const result = solve(system, options);
      expectSolved(system, result, 1e-10);
      expectNear([...result.x, ...result.y], supplied);
    },
  );
});
