import { heap } from "@spal/kernels/wasm";
import { CsrMatrix, InputError, spal } from "@spal/solvers";
import { diagnose } from "@spal/solvers/diagnostics";
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { assemble, convectionDiffusion, gridSystem, sparse } from "../../../test/matrices";
import {
  barzilaiBorweinRatio,
  contractionOf,
  denseSystem,
  eigenvalues,
  etaOf,
  forEachSystem,
  KINDS,
  omegaLimitOf,
  product,
  sparseOf,
  splittingOf,
  symmetricPart,
} from "./dense-theory";
import { small } from "./support";

function expectEstimate({ estimate, settled }, expected, tolerance = 1e-6) {
  expect(settled).toBe(true);
  if (Number.isFinite(expected)) expect(Math.abs(estimate / expected - 1)).toBeLessThan(tolerance);
  else expect(estimate).toBe(expected);
}

const diagonalG = (second, B = [[0], [1]]) =>
  small(
    [
      [1, 0],
      [0, second],
    ],
    B,
  );

describe.each(KINDS)("with %s", (_, kind) => {
  test("every estimate is the dense value on a small system", () => {
    forEachSystem(kind, (dense, fraction) => {
      const omega = 10 ** (1 - 5 * fraction);
      const found = diagnose(dense.system, { omega, Q: dense.sparseQ });
      expectEstimate(found.eta, etaOf(dense));
      expectEstimate(found.omegaLimit, omegaLimitOf(dense));
      expectEstimate(found.contraction, contractionOf(dense, omega));
      const ratio = kind.indefinite ? Infinity : barzilaiBorweinRatio(splittingOf(dense, omega).M);
      expectEstimate(found.barzilaiBorwein.ratio, ratio, 1e-3);
      expect(found).toMatchObject({ omega, barzilaiBorwein: { holds: ratio < 1 }, notes: [] });
    });
  });

  test("the estimates are close with far fewer steps than unknowns", () => {
    const dense = denseSystem({ ...kind, seed: 3, rank: 80, free: 20, deficiency: kind.deficient ? 15 : 0 });
    for (const omega of [1e-6, 0.02]) {
      const { eta, contraction } = diagnose(dense.system, { omega, Q: dense.sparseQ, maxIterations: 40 });
      expect(Math.abs(eta.estimate / etaOf(dense) - 1)).toBeLessThan(0.01);
      expect(Math.abs(contraction.estimate / contractionOf(dense, omega) - 1)).toBeLessThan(0.01);
    }
  });
});

test("the BB condition is found to hold where it does", () => {
  const verdicts = [0.2, 1, 5].map((omega) => {
    const dense = denseSystem({ seed: 1, rank: 30, free: 40, deficiency: 3, coupling: 0.2, spread: 0.2 });
    const { holds, ratio } = diagnose(dense.system, { omega, Q: dense.sparseQ, maxIterations: 30 }).barzilaiBorwein;
    expect(Math.abs(ratio.estimate / barzilaiBorweinRatio(splittingOf(dense, omega).M) - 1)).toBeLessThan(0.05);
    return holds;
  });
  expect(verdicts).toEqual([false, true, false]);
});

test("C enters through the Schur complement", () => {
  forEachSystem({ deficient: true, indefinite: true }, ({ G, B, Q, m, system, sparseQ }, fraction) => {
    const C = Matrix.eye(m).mul(fraction / 20);
    const schur = (A) => eigenvalues(inverse(Q).mmul(product(B.transpose(), inverse(A), B).add(C)));
    const omega = 0.01;
    const found = diagnose({ ...system, C: sparseOf(C) }, { omega, Q: sparseQ });
    expectEstimate(found.contraction, Math.max(...schur(G).map(({ re, im }) => omega / Math.hypot(omega + re, im))));
    if (found.eta.estimate > -Infinity) {
      expectEstimate(found.eta, Math.min(...schur(symmetricPart(G)).map(({ re }) => 1 / re)));
    }
  });
});

test("the contraction is the one that SPAL shows on a large singular system", () => {
  const { G, B, f, g } = gridSystem(60, { wind: 0 });
  const repeated = B.submatrix([...f.keys()], [0, 5, 9]);
  const system = { G, B: CsrMatrix.fromBlocks([[B, repeated]]), f, g: [...g, g[0], g[5], g[9]] };
  const { history } = spal(system, { omega: 1, tolerance: 1e-13 });
  const { contraction } = diagnose(system, { omega: 1 });
  expect(Math.abs(history.at(-3) / history.at(-4) / contraction.estimate - 1)).toBeLessThan(0.05);
});

describe("boundaries of the theory", () => {
  test("η = −1 admits ω up to ½", () => {
    const found = diagnose(diagonalG(-1), { omega: 0.4 });
    expectEstimate(found.eta, -1);
    expectEstimate(found.omegaLimit, 0.5);
    expectEstimate(found.contraction, 2 / 3);
    expectEstimate(diagnose(diagonalG(-1), { omega: 0.6 }).contraction, 1.5);
  });

  test("a singular M has no contraction, and a note says so", () => {
    expect(diagnose(diagonalG(-1), { omega: 1 })).toMatchObject({
      contraction: undefined,
      notes: [expect.stringContaining("singular")],
    });
  });

  test("a singular G has η = 0", () => {
    expect(diagnose(diagonalG(0))).toMatchObject({
      eta: { estimate: 0 },
      omegaLimit: { estimate: Infinity },
      barzilaiBorwein: { holds: false },
    });
  });

  test("a G that is negative on the null space of Bᵀ admits no ω", () => {
    expect(diagnose(diagonalG(-1, [[1], [0]]), { omega: 1 })).toMatchObject({
      eta: { estimate: -Infinity },
      omegaLimit: { estimate: 0 },
      notes: [expect.stringContaining("null space")],
    });
  });

  test.each([[[[], []]], [[[0], [0]]]])("B = %j leaves nothing to contract", (B) => {
    expect(diagnose(diagonalG(1.5, B))).toMatchObject({ eta: { estimate: Infinity }, contraction: { estimate: 0 } });
  });

  test("η is not defined for a negative C", () => {
    const found = diagnose({ ...diagonalG(1), C: CsrMatrix.fromDense([[-0.5]]) }, { omega: 1 });
    expect(found).toMatchObject({ eta: undefined, notes: [expect.stringContaining("semidefinite")] });
    expectEstimate(found.contraction, 2 / 3);
  });

  test("η is not defined when the two couplings differ", () => {
    const K = CsrMatrix.fromDense([
      [2, 1],
      [-3, 0],
    ]);
    const found = diagnose({ K, multipliers: { last: 1 } }, { omega: 1 });
    expect(found).toMatchObject({ eta: undefined, omegaLimit: undefined, notes: [expect.stringContaining("Bᵀ")] });
    expectEstimate(found.contraction, 0.4);
  });
});

describe("the diagnosis", () => {
  const system = gridSystem(12);
  const plain = diagnose(system);

  test("is the same for blocks in either form and for the assembled matrix", () => {
    expect(diagnose({ ...system, form: "symmetric" })).toEqual(plain);
    expect(diagnose({ K: assemble(system).K.scale(-1) })).toEqual(plain);
  });

  test.each([1e-18, 1e18])("follows a scaling by %d", (factor) => {
    const found = diagnose({ G: system.G.scale(factor), B: system.B.scale(factor) });
    expect((found.eta.estimate * factor) / plain.eta.estimate).toBeCloseTo(1, 5);
    expect(found.contraction.estimate).toBeCloseTo(plain.contraction.estimate, 5);
    expect(found.barzilaiBorwein.ratio.estimate / plain.barzilaiBorwein.ratio.estimate).toBeCloseTo(1, 5);
  });

  test("says when its steps were too few", () => {
    const { eta, contraction, barzilaiBorwein } = diagnose(system, { maxIterations: 2 });
    expect([eta.settled, contraction.settled, barzilaiBorwein.ratio.settled]).toEqual([false, false, false]);
  });

  test("says what did not fit in memory, and frees what it took", () => {
    // The first use of a kernel takes memory that stays with the process.
    diagnose(system, { memoryLimit: 1000 });
    const before = heap.bytesInUse;
    expect(diagnose(system, { memoryLimit: 1000 }).notes.join()).toMatch(/too large to factor/);
    expect(heap.bytesInUse).toBe(before);
  });

  const m = system.B.columns;
  const indefinite = convectionDiffusion(7).submatrix([...Array(m).keys()], [...Array(m).keys()]);
  test.each([
    ["system", null, {}],
    ["G", { ...system, G: { rows: 144, columns: 144, apply() {} } }, {}],
    ["omega", system, { omega: 0 }],
    ["maxIterations", system, { maxIterations: 0 }],
    ["memoryLimit", system, { memoryLimit: -1 }],
    ["threads", system, { threads: 0 }],
    ["tolerance", system, { tolerance: 1e-3 }],
    ["Q", system, { Q: indefinite.add(CsrMatrix.identity(m), -3) }],
    ["Q", system, { Q: sparse(m, m, () => {}) }],
  ])("names a bad %s", (argument, matrices, options) => {
    expect(() => diagnose(matrices, options)).toThrow(InputError);
    expect(() => diagnose(matrices, options)).toThrow(expect.objectContaining({ argument }));
  });
});
