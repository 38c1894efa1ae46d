// The theorems of Huang, Dai, Orban and Saunders (2024), with the library's iterations held to dense linear algebra.
import { CsrMatrix, factorization, inexactSpal, spal, spalbb } from "@spal/solvers";
import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { difference, norm } from "../../../test/linear-algebra";
import { random, randomVector } from "../../../test/random";
import {
  barzilaiBorweinRatio,
  blockDiagonal,
  contractingEigenvalues,
  contractionOf,
  eigenvalues,
  etaOf,
  forEachSystem,
  KINDS,
  omegaLimitOf,
  product,
  realEigenvalues,
  sparseOf,
  splittingOf,
  squareRoot,
  symmetricPart,
  twoNorm,
} from "./dense-theory";
import { expectNear, expectSolved } from "./support";

const apply = (A, v) => A.mmul(Matrix.columnVector([...v])).to1DArray();
const admissibleOmega = (dense, fraction) => fraction * Math.min(omegaLimitOf(dense), 4);

/** The library's T = I − M⁻¹K, a column at a time: a step from zero for b = Keⱼ lands on eⱼ − Teⱼ. */
function iterationMatrix({ n, K, system, sparseQ: Q }, omega) {
  const columns = Array.from({ length: K.rows }, (_, j) => {
    const b = K.getColumn(j);
    let step: number[] = [];
    const bind = (splitting) => {
      const psi = factorization().bind(splitting);
      const solve = (task) => {
        const report = psi.solve(task);
        step = Array.from(task.d.view(), (entry) => (-entry * norm(b)) / task.rNorm);
        return report;
      };
      return { ...psi, solve };
    };
    const options = { omega, Q, inner: { name: "watched", bind }, delta: 1e-13, onIteration: () => false };
    inexactSpal({ ...system, f: b.slice(0, n), g: b.slice(n) }, options);
    return step.map((entry, i) => Number(i === j) - entry);
  });
  return new Matrix(columns).transpose();
}

/** A Ψ that uses all of its δ, in a random direction, and records each ‖r‖ₚ. */
function sloppyInverse(M, rootP, norms) {
  const next = random(1);
  const [inverseM, inverseRoot] = [inverse(M), inverse(rootP)];
  const solve = ({ r, d, delta }) => {
    const size = norm(apply(rootP, r.view()));
    const direction = randomVector(r.length, next);
    const s = apply(inverseRoot, direction).map((entry) => (entry * (1 - 1e-9) * delta * size) / norm(direction));
    d.set(apply(inverseM, difference(r.view(), s)));
    norms.push(size);
    return { steps: 1 };
  };
  return { name: "sloppy", bind: () => ({ solve }) };
}

describe.each(KINDS)("with %s", (_, kind) => {
  test("η has the sign of the least eigenvalue of H, and H + BQ⁻¹Bᵀ/ω is definite just for ω < 1/(−η)₊", () => {
    forEachSystem(kind, (dense) => {
      const { G, B, Q } = dense;
      const eta = etaOf(dense);
      const penalty = product(B, inverse(Q), B.transpose());
      const least = (omega) => Math.min(...realEigenvalues(symmetricPart(Matrix.mul(penalty, 1 / omega).add(G))));
      expect(eta < 0).toBe(kind.indefinite);
      expect(least(kind.indefinite ? -0.99 / eta : 1e6)).toBeGreaterThan(0);
      if (kind.indefinite) expect(least(-1.01 / eta)).toBeLessThan(0);
    });
  });

  test("SPAL converges to a solution for 0 < ω < 1/(−2η)₊", () => {
    forEachSystem(kind, (dense, fraction) => {
      const { n, m, B, Q, system, solution, sparseQ } = dense;
      const omega = admissibleOmega(dense, fraction);
      expect(contractionOf(dense, omega)).toBeLessThan(1);
      const result = spal(system, { omega, Q: sparseQ, tolerance: 1e-11 });
      expectSolved(system, result, 1e-11);
      expectNear(result.x, solution.slice(0, n));
      expectNear(apply(B, result.y), apply(B, solution.slice(n)));
      // From zero, Qy stays in the range of Bᵀ: the limit is the solution whose y is least in the norm of Q.
      const alongNullSpace = apply(dense.V.transpose().mmul(Q), result.y).slice(dense.rank, m);
      expect(norm(alongNullSpace)).toBeLessThan(1e-9 * norm(result.y));
    });
  });

  test("T has the eigenvalues 0 (n times), 1 (m − rank B times) and ωμ/(1 + ωμ)", () => {
    forEachSystem(kind, (dense, fraction) => {
      const { n, m, rank } = dense;
      const omega = admissibleOmega(dense, fraction);
      const found = eigenvalues(iterationMatrix(dense, omega));
      const repeated = (re, count) => Array.from({ length: count }, () => ({ re, im: 0 }));
      const expected = [...repeated(0, n), ...repeated(1, m - rank), ...contractingEigenvalues(dense, omega)];
      expect(found).toHaveLength(expected.length);
      for (const { re, im } of expected) {
        const distances = found.map((other) => Math.hypot(other.re - re, other.im - im));
        const nearest = Math.min(...distances);
        expect(nearest).toBeLessThan(1e-8);
        found.splice(distances.indexOf(nearest), 1);
      }
    });
  });

  test("inexact SPAL contracts in the P-norm under the bounds on ω and δ", () => {
    forEachSystem({ ...kind, aligned: true }, (dense, fraction) => {
      const { n, m, rank, G, B, Q, V, system, sparseQ } = dense;
      const omega = admissibleOmega(dense, fraction);
      const penalised = product(B, inverse(Q), B.transpose()).add(Matrix.mul(G, 2 * omega));
      const lambda = Math.min(...realEigenvalues(symmetricPart(penalised)));
      expect(lambda).toBeGreaterThan(0);
      // So that ω < √(λ/β)
      const beta = (0.5 * lambda) / omega ** 2;
      const rootP = blockDiagonal(Matrix.eye(n), squareRoot(inverse(Q).mul(beta)));
      const { M, N } = splittingOf(dense, omega);
      // The norms are taken on the range of K, which leaves out the null space of B.
      const range = blockDiagonal(Matrix.eye(n), V).subMatrix(0, n + m - 1, 0, n + rank - 1);
      const E = product(range.transpose(), rootP, N, inverse(M), inverse(rootP), range);
      expect(twoNorm(E)).toBeLessThan(1);
      const delta = (1 - twoNorm(E)) / 2;
      const factor = twoNorm(E) + delta * twoNorm(Matrix.eye(n + rank).sub(E));
      expect(factor).toBeLessThan(1);

      const norms = [];
      const inner = sloppyInverse(M, rootP, norms);
      const result = inexactSpal(system, { omega, Q: sparseQ, delta, norm: "P", beta, inner, tolerance: 1e-6 });
      expectSolved(system, result, 1e-6);
      for (let k = 1; k < norms.length; k++) expect(norms[k]).toBeLessThanOrEqual(factor * norms[k - 1]);
    });
  });
});

describe.each(KINDS.filter(([, { indefinite }]) => indefinite))("with %s", (_, kind) => {
  test("the range of ω is sharp for a symmetric G", () => {
    forEachSystem(kind, (unsymmetric) => {
      const G = symmetricPart(unsymmetric.G);
      const dense = { ...unsymmetric, G };
      const system = { ...dense.system, G: sparseOf(G) };
      const limit = omegaLimitOf(dense);
      expect(contractionOf(dense, limit)).toBeCloseTo(1, 9);
      expectSolved(system, spal(system, { omega: 0.95 * limit, Q: dense.sparseQ }));
      expect(spal(system, { omega: 1.1 * limit, Q: dense.sparseQ }).reason).toBe("diverged");
    });
  });

  test("no ω makes M positive definite, as the conditions for BB2 assume", () => {
    forEachSystem(kind, (dense, fraction) => {
      const { M } = splittingOf(dense, admissibleOmega(dense, fraction));
      expect(Math.min(...realEigenvalues(symmetricPart(M)))).toBeLessThan(0);
    });
  });
});

describe.each(KINDS.filter(([, { indefinite }]) => !indefinite))("with %s", (_, kind) => {
  const nearIdentity = { ...kind, coupling: 0.25, spread: 0.3 };

  test("the two forms of the condition for BB2 agree", () => {
    forEachSystem(kind, (dense, fraction) => {
      const { M } = splittingOf(dense, 2 * fraction);
      const left = Math.max(...eigenvalues(M).map(({ re, im }) => (re * re + im * im) / re));
      const right = 4 / Math.max(...realEigenvalues(symmetricPart(inverse(M)).mul(2)));
      expect(left / right / barzilaiBorweinRatio(M)).toBeCloseTo(1, 8);
    });
  });

  test("BB2 converges on a matrix that meets the condition", () => {
    forEachSystem(nearIdentity, (dense, fraction) => {
      const { M } = splittingOf(dense, 0.5 + fraction);
      fc.pre(barzilaiBorweinRatio(M) < 1);
      const plain = { G: sparseOf(M), B: CsrMatrix.zeros(M.rows, 0), f: apply(M, dense.solution) };
      const result = spalbb(plain, { omega: 1, tolerance: 1e-12 });
      expectSolved(plain, result, 1e-12);
      expectNear(result.x, dense.solution, 1e-10);
    });
  });

  test("SPALBB converges for a small δ where M meets the condition", () => {
    forEachSystem(nearIdentity, (dense, fraction) => {
      const omega = 0.5 + fraction;
      fc.pre(barzilaiBorweinRatio(splittingOf(dense, omega).M) < 1);
      const result = spalbb(dense.system, { omega, Q: dense.sparseQ, delta: 1e-3 });
      expectSolved(dense.system, result);
      expect(result.innerMisses).toBe(0);
    });
  });

  test("the condition is not necessary", () => {
    forEachSystem(kind, (dense, fraction) => {
      fc.pre(barzilaiBorweinRatio(splittingOf(dense, fraction).M) > 2);
      expectSolved(dense.system, spalbb(dense.system, { omega: fraction, Q: dense.sparseQ }));
    });
  });
});
