// The quantities of the paper, straight from their definitions by dense linear algebra.
import { CsrMatrix } from "@spal/solvers";
import fc from "fast-check";
import { EigenvalueDecomposition, inverse, Matrix, SingularValueDecomposition } from "ml-matrix";
import { random, randomVector } from "../../../test/random";

export const product = (...factors) => factors.reduce((left, right) => left.mmul(right));
export const symmetricPart = (A) => Matrix.add(A, A.transpose()).mul(0.5);
export const twoNorm = (A) => new SingularValueDecomposition(A).norm2;
export const sparseOf = (A) => CsrMatrix.fromDense(A.to2DArray());
const columnsOf = (A, from, to) => A.subMatrix(0, A.rows - 1, from, to - 1);
const randomMatrix = (rows, columns, next) => Matrix.from1DArray(rows, columns, randomVector(rows * columns, next));

export function eigenvalues(A) {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(A);
  return realEigenvalues.map((re, k) => ({ re, im: imaginaryEigenvalues[k] }));
}

export const realEigenvalues = (A) => eigenvalues(A).map(({ re }) => re);

export function blockDiagonal(top, bottom) {
  const size = top.rows + bottom.rows;
  return Matrix.zeros(size, size).setSubMatrix(top, 0, 0).setSubMatrix(bottom, top.rows, top.rows);
}

export function squareRoot(A) {
  const { eigenvectorMatrix: V, realEigenvalues } = new EigenvalueDecomposition(symmetricPart(A));
  return product(V, Matrix.diag(realEigenvalues.map(Math.sqrt)), V.transpose());
}

/** A random orthogonal matrix: the eigenvectors of a symmetric one. */
const orthogonal = (size, next) =>
  new EigenvalueDecomposition(symmetricPart(randomMatrix(size, size, next))).eigenvectorMatrix;

function positiveDefinite(size, next) {
  const V = orthogonal(size, next);
  return symmetricPart(product(V, Matrix.diag(randomVector(size, next).map((t) => 2 ** t)), V.transpose()));
}

/**
 * A consistent system whose G is unsymmetric and positive definite on the null space of Bᵀ. The first `rank` columns
 * of U and V span the ranges of B and Bᵀ. With `aligned`, Q does not couple the range of Bᵀ to the null space of B.
 */
export function denseSystem({ seed, rank, free, deficiency, indefinite, aligned = false, coupling = 1, spread = 1 }) {
  const next = random(seed);
  const [n, m] = [rank + free, rank + deficiency];
  const [U, V] = [orthogonal(n, next), orthogonal(m, next)];
  const range = columnsOf(U, 0, rank);
  const singularValues = Matrix.diag(randomVector(rank, next).map((t) => coupling * 2 ** t));
  const B = product(range, singularValues, columnsOf(V, 0, rank).transpose());
  const skew = randomMatrix(n, n, next).mul(1 / Math.sqrt(n));
  const G = Matrix.sub(skew, skew.transpose()).add(positiveDefinite(n, next));
  G.mul(spread).add(Matrix.eye(n).mul(1 - spread));
  if (indefinite) {
    const negative = columnsOf(U, 0, Math.ceil(rank / 2));
    G.sub(product(negative, negative.transpose()).mul(3 + 2 * next()));
  }
  const parts = () => blockDiagonal(positiveDefinite(rank, next), positiveDefinite(deficiency, next));
  const Q = aligned && deficiency > 0 ? symmetricPart(product(V, parts(), V.transpose())) : positiveDefinite(m, next);
  Q.mul(spread).add(Matrix.eye(m).mul(1 - spread));
  const K = blockDiagonal(G, Matrix.zeros(m, m)).setSubMatrix(B, 0, n).setSubMatrix(B.transpose().mul(-1), n, 0);
  const solution = [...randomVector(n + m, next)];
  const b = K.mmul(Matrix.columnVector(solution)).to1DArray();
  const system = { G: sparseOf(G), B: sparseOf(B), f: b.slice(0, n), g: b.slice(n) };
  return { n, m, rank, G, B, Q, K, U, V, solution, system, sparseQ: sparseOf(Q) };
}

export const KINDS = [
  ["full-rank B", { deficient: false, indefinite: false }],
  ["rank-deficient B", { deficient: true, indefinite: false }],
  ["full-rank B and indefinite G", { deficient: false, indefinite: true }],
  ["rank-deficient B and indefinite G", { deficient: true, indefinite: true }],
];

/** Checks a property on seeded systems of one kind. It also gets a number in (0, 1), to pick an ω with. */
export function forEachSystem({ deficient, ...kind }, check, { largest = 4, numRuns = 20 } = {}) {
  const sizes = fc.record({
    seed: fc.nat(),
    rank: fc.integer({ min: 1, max: largest }),
    free: fc.integer({ min: 1, max: largest }),
    deficiency: deficient ? fc.integer({ min: 1, max: 3 }) : fc.constant(0),
  });
  const property = fc.property(sizes, fc.integer({ min: 5, max: 90 }), (size, percent) => {
    check(denseSystem({ ...size, ...kind }), percent / 100);
  });
  fc.assert(property, { seed: 6, numRuns });
}

/** The finite eigenvalues of the pencil (A, BQ⁻¹Bᵀ): those of the Schur complement of A on the range of B. */
export function pencilEigenvalues(A, { B, Q, U, rank, n }) {
  const [range, kernel] = [columnsOf(U, 0, rank), columnsOf(U, rank, n)];
  const block = (left, right) => product(left.transpose(), A, right);
  const coupled = product(block(range, kernel), inverse(block(kernel, kernel)), block(kernel, range));
  const penalty = product(range.transpose(), B, inverse(Q), B.transpose(), range);
  return eigenvalues(inverse(penalty).mmul(block(range, range).sub(coupled)));
}

export const etaOf = (dense) => Math.min(...pencilEigenvalues(symmetricPart(dense.G), dense).map(({ re }) => re));

/** 1/(−2η)₊. */
export const omegaLimitOf = (dense) => 1 / Math.max(-2 * etaOf(dense), 0);

/** ωμ/(1 + ωμ) for each eigenvalue μ of the pencil (G, BQ⁻¹Bᵀ). */
export function contractingEigenvalues(dense, omega) {
  return pencilEigenvalues(dense.G, dense).map(({ re, im }) => {
    const [a, b] = [1 + omega * re, omega * im];
    return { re: 1 - a / (a * a + b * b), im: b / (a * a + b * b) };
  });
}

export const contractionOf = (dense, omega) =>
  Math.max(...contractingEigenvalues(dense, omega).map(({ re, im }) => Math.hypot(re, im)));

export function splittingOf({ n, K, Q }, omega) {
  const N = blockDiagonal(Matrix.zeros(n, n), Matrix.mul(Q, omega));
  return { N, M: Matrix.add(K, N) };
}

/** max |λ|²/Re λ over 2λmin(W), for W = Aₕ⁻¹AᵀA. The condition for BB2 is that this is below 1. */
export function barzilaiBorweinRatio(A) {
  const W = product(inverse(symmetricPart(A)), A.transpose(), A);
  const left = Math.max(...eigenvalues(A).map(({ re, im }) => (re * re + im * im) / re));
  return left / (2 * Math.min(...realEigenvalues(W)));
}
