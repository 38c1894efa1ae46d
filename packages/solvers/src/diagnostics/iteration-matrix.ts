// The iteration matrix T = M⁻¹N of SPAL has the eigenvalue 0 for each primal unknown. The others are those of its
// block for the multipliers, y ↦ the multipliers of M⁻¹(0, ωQy): 1 on the null space of B, and τ = ωμ/(1 + ωμ) for
// each eigenvalue μ of the pencil (G, BQ⁻¹Bᵀ). The two kinds of eigenvectors are orthogonal in the inner product of Q.
import type { CsrMatrix } from "@spal/kernels";
import { randomVector } from "../random";
import { dot, type Estimate, exactly, highest, type RitzValue, SETTLED, searchEigenvalues } from "./ritz";
import { type Subject, shifted, withInverse } from "./subject";

/** An eigenvalue of T that is this close to 0 or 1 cannot be told from it. */
export const RESOLUTION = 1e-9;
/** An eigenvector with less than this fraction of its expected share of the starting vector is rounding error. */
const STRAY = 1e-5;

export const distanceFromOne = ({ real, imaginary }: RitzValue): number => Math.hypot(1 - real, imaginary);

/** Whether a Ritz value is known well, both as τ and as 1 − τ. */
export const hasSettled = (tau: RitzValue): boolean =>
  tau.residual <= Math.max(SETTLED * Math.min(tau.modulus, distanceFromOne(tau)), RESOLUTION * (1 - tau.modulus));

/** Searches the eigenvalues τ of T for the matrix K. Where none can be told from 1, `judge` gets no values. */
export function searchIterationMatrix(
  K: CsrMatrix,
  subject: Subject,
  omega: number,
  judge: (values: readonly RitzValue[]) => Estimate,
): Estimate {
  const { n, m, Q, budget } = subject;
  return withInverse(shifted(K, subject, omega), subject, (inverse) => {
    const b = new Float64Array(n + m);
    const T = (y: Float64Array): Float64Array => {
      Q.apply(y, b.subarray(n));
      return inverse(b.map((entry) => omega * entry)).slice(n);
    };
    // (I − T)v has no part along the null space. Rounding brings one back, which its small share gives away.
    // Until its Ritz value has converged, that may lie as far from 1 as its residual.
    const v = randomVector(m);
    const start = T(v).map((entry, i) => v[i] - entry);
    const kept = Math.sqrt(dot(start, Q.apply(start)) / dot(v, Q.apply(v)));
    if (!(kept > RESOLUTION)) return judge([]);
    const isGenuine = (tau: RitzValue): boolean =>
      distanceFromOne(tau) > RESOLUTION &&
      tau.share * kept * Math.sqrt(m) > STRAY * Math.max(distanceFromOne(tau), tau.residual);
    return searchEigenvalues({
      A: T,
      start,
      steps: budget.steps,
      weight: Q,
      judge: (values) => judge(values.filter(isGenuine)),
    });
  });
}

/** Whether the rows of the multipliers hold anything but zeros. */
export function hasConstraints({ K, n }: Subject): boolean {
  return K.value.subarray(K.rowStart[n]).some((entry) => entry !== 0);
}

/** The largest |τ|: the factor by which a step of exact SPAL shrinks the error in the long run. */
export function estimateContraction(subject: Subject, omega: number): Estimate {
  if (!hasConstraints(subject)) return exactly(0);
  return searchIterationMatrix(subject.K, subject, omega, (values) => {
    const tau = highest(values, ({ modulus }) => modulus);
    return tau === undefined ? exactly(1) : { estimate: tau.modulus, settled: hasSettled(tau) };
  });
}
