// Ritz values: the eigenvalues θ of VᵀAV, for the basis V of span{v, Av, A²v, …} that the Arnoldi process builds.
// They approach the outer eigenvalues of A first, and are exact once the space stops growing.
import { type CsrMatrix, VectorSpace } from "@spal/kernels";
import { Arnoldi } from "@spal/krylov";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";

/** A number from a bounded amount of work. It is no bound. */
export interface Estimate {
  readonly estimate: number;
  /** True if it has settled to about three digits, and false if the steps ran out first. */
  readonly settled: boolean;
}

export type LinearMap = (v: Float64Array) => Float64Array;

export interface RitzValue {
  readonly real: number;
  readonly imaginary: number;
  readonly modulus: number;
  /** ‖Au − θu‖ for its unit vector u. */
  readonly residual: number;
  /** The size of the part of u along the starting vector. */
  readonly share: number;
}

export interface EigenvalueSearch {
  readonly A: LinearMap;
  readonly start: Float64Array;
  readonly steps: number;
  /** The matrix of the inner product. Default: the identity. */
  readonly weight?: CsrMatrix;
  /** What the Ritz values so far say of the number that is wanted. */
  judge(values: readonly RitzValue[]): Estimate;
}

/** The residual, relative to what is estimated, at which an estimate has settled. */
export const SETTLED = 1e-3;
/** A new vector that keeps less than this fraction of its length was in the space already. */
const INVARIANT = 1e-9;

export const exactly = (estimate: number): Estimate => ({ estimate, settled: true });

/** The value with the highest score, if there is any. */
export function highest(values: readonly RitzValue[], score: (value: RitzValue) => number): RitzValue | undefined {
  return values.reduce((best, value) => (score(value) > score(best) ? value : best), values[0]);
}

export function dot(u: Float64Array, v: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += u[i] * v[i];
  return sum;
}

/** `columns` are those of the Hessenberg matrix VᵀAV, each with the entry below the diagonal. */
function ritzValues(columns: readonly number[][]): RitzValue[] {
  const size = columns.length;
  const scale = Math.max(...columns.flat().map(Math.abs)) || 1;
  const hessenberg = new Matrix(columns.map((_, i) => columns.map((column) => (column[i] ?? 0) / scale)));
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(hessenberg);
  return realEigenvalues.map((real, k) => {
    const imaginary = imaginaryEigenvalues[k];
    // The real and imaginary parts of a complex pair's eigenvector are neighbouring columns.
    const parts = imaginary === 0 ? [k] : [k, k + Math.sign(imaginary)];
    const entries = columns.map((_, i) => Math.hypot(...parts.map((j) => eigenvectorMatrix.get(i, j))));
    const length = Math.hypot(...entries);
    return {
      real: scale * real,
      imaginary: scale * imaginary,
      modulus: scale * Math.hypot(real, imaginary),
      residual: (columns[size - 1][size] * entries[size - 1]) / length,
      share: entries[0] / length,
    };
  });
}

/** Takes Arnoldi steps until the estimate has settled twice running, the space is invariant, or the steps run out. */
export function searchEigenvalues({ A, start, steps, weight, judge }: EigenvalueSearch): Estimate {
  const space = new VectorSpace(start.length, { threads: 1 });
  try {
    const arnoldi = new Arnoldi(space, steps + 1, { weight: weight && space.operator(weight), alwaysTwice: true });
    const V = arnoldi.stored;
    arnoldi.start(space.vector().set(start), Math.sqrt(dot(start, weight?.apply(start) ?? start)));
    const columns: number[][] = [];
    for (let j = 0, settledBefore = false; ; j++) {
      V.at(j + 1).set(A(V.at(j).toArray()));
      const { h, below } = arnoldi.extend(j, []);
      if (!Number.isFinite(below)) return { estimate: Number.NaN, settled: false };
      const invariant = below <= INVARIANT * Math.hypot(...h) || j + 1 === start.length;
      columns.push([...h, invariant ? 0 : below]);
      const last = invariant || j + 1 === steps;
      // The dense eigenvalue problem costs the cube of its size, so it is not solved at each step.
      if (!last && (j + 1) % 5 !== 0) continue;
      const result = judge(ritzValues(columns));
      if (last || (result.settled && settledBefore)) return result;
      settledBefore = result.settled;
    }
  } finally {
    space.dispose();
  }
}
