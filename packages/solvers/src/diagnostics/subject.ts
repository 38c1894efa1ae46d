import { analyse, balance, factor } from "@spal/factor";
import { CsrMatrix, SpalError } from "@spal/kernels";
import { prepare } from "../solve";
import type { LinearMap } from "./ritz";

/** What the estimates may spend. */
export interface Budget {
  /** Arnoldi steps for each estimate. */
  readonly steps: number;
  readonly threads: number | undefined;
  readonly memoryLimit: number | undefined;
}

/** The system under study, with its multipliers last and the signs of [G B; −Bᵀ C]. */
export interface Subject {
  readonly K: CsrMatrix;
  readonly n: number;
  readonly m: number;
  readonly Q: CsrMatrix;
  readonly budget: Budget;
}

/** A solve that an estimate rests on has failed. */
export class UnsolvedError extends SpalError {}

const SOLVE_TOLERANCE = 1e-10;
/** A solve that rounding stops short of its tolerance still serves if its residual is below this. */
const USABLE = 1e-5;
/** Bounds the work of one solve where the matrix is too large to factor. */
const SOLVE_STEPS = 1000;

/** K + diag(0, ωQ). */
export function shifted(K: CsrMatrix, { n, Q }: Subject, omega: number): CsrMatrix {
  const N = CsrMatrix.fromBlocks([
    [CsrMatrix.zeros(n, n), null],
    [null, Q],
  ]);
  return K.add(N, omega);
}

export const symmetricPart = (A: CsrMatrix): CsrMatrix => A.add(A.transpose()).scale(0.5);

/** Lends `use` the map v ↦ A⁻¹v, by the default method. */
export function withInverse<Result>(A: CsrMatrix, subject: Subject, use: (inverse: LinearMap) => Result): Result {
  const { threads, memoryLimit } = subject.budget;
  const options = { tolerance: SOLVE_TOLERANCE, maxIterations: SOLVE_STEPS, threads, memoryLimit };
  const solver = prepare({ K: A, multipliers: { last: subject.m } }, options);
  try {
    return use((b) => {
      const { z, residual } = solver.solve({ b });
      if (residual <= USABLE) return z;
      throw new UnsolvedError("M = K + diag(0, ωQ) is singular, or too ill-conditioned to solve with.");
    });
  } finally {
    solver.dispose();
  }
}

/** What is added to the equilibrated diagonal, so that rounding does not decide the sign of a zero eigenvalue. */
const MARGIN = 1e-10;

/**
 * The number of negative eigenvalues of a symmetric A, which is that of the negative pivots of LDLᵀ (Sylvester).
 * `zero` says what an eigenvalue that is zero to working precision counts as.
 */
export function negativeEigenvalues(A: CsrMatrix, { m, budget }: Subject, zero: "positive" | "negative"): number {
  const { threads, memoryLimit } = budget;
  const scale = balance(A).columnScale;
  const shift = new Float64Array(A.rows).fill(zero === "positive" ? MARGIN : -MARGIN);
  const analysis = analyse(A, { multipliers: m, threads });
  try {
    const options = { symmetric: true, rowScale: scale, columnScale: scale, shift, threads, memoryLimit };
    const factorization = factor(A, analysis, options);
    factorization.dispose();
    return factorization.negativePivots;
  } finally {
    analysis.dispose();
  }
}
