// η = inf xᵀHx / xᵀBQ⁻¹Bᵀx over x outside the null space of Bᵀ, where H = (G + Gᵀ)/2. It is the least eigenvalue μ
// of the pencil (H, BQ⁻¹Bᵀ). While H + BQ⁻¹Bᵀ/ω is positive definite, τ = ωμ/(1 + ωμ) rises with μ, so η belongs to
// the least eigenvalue of the iteration matrix of [H B; −Bᵀ C]. With C ≠ 0 that gives
//   η = inf (xᵀHx + yᵀCy) / ‖Bᵀx − Cy‖²,  in the norm of Q⁻¹,
// for which the range of ω holds unchanged.
import { type CsrMatrix, MemoryError } from "@spal/kernels";
import { hasConstraints, hasSettled, RESOLUTION, searchIterationMatrix } from "./iteration-matrix";
import { type Estimate, exactly, highest } from "./ritz";
import { negativeEigenvalues, type Subject, shifted, symmetricPart } from "./subject";

/** The fractions of the automatic ω that are tried, until one is admissible. */
const TRIALS = [1, 1e-2, 1e-4, 1e-6, 1e-8];
/** How far an entry of the lower left block may be from that of −Bᵀ, relative to the largest in its row. */
const MISMATCH = 1e-8;

/** Whether the lower left block is −Bᵀ, as the theory assumes. */
function isSkewCoupled({ K, n, m }: Subject): boolean {
  const { rowStart, column, value } = symmetricPart(K);
  for (let i = n; i < n + m; i++) {
    const largest = K.value
      .subarray(K.rowStart[i], K.rowStart[i + 1])
      .reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    for (let k = rowStart[i]; k < rowStart[i + 1] && column[k] < n; k++) {
      if (Math.abs(value[k]) > MISMATCH * largest) return false;
    }
  }
  return true;
}

function hasSemidefiniteC(subject: Subject): boolean {
  const { K, n, m } = subject;
  const multipliers = Int32Array.from({ length: m }, (_, i) => n + i);
  const C = symmetricPart(K.submatrix(multipliers, multipliers));
  return C.value.every((entry) => entry === 0) || negativeEigenvalues(C, { ...subject, m: 0 }, "positive") === 0;
}

function leastEigenvalue(K: CsrMatrix, subject: Subject, omega: number): Estimate {
  return searchIterationMatrix(K, subject, omega, (values) => {
    const tau = highest(values, ({ real }) => -real);
    if (tau === undefined) return { estimate: Infinity, settled: false };
    const estimate = tau.modulus <= RESOLUTION ? 0 : tau.real / (omega * (1 - tau.real));
    return { estimate, settled: hasSettled(tau) };
  });
}

/** `scale` is an ω of the size that suits the system. */
export function estimateEta(subject: Subject, scale: number, notes: string[]): Estimate | undefined {
  const skew = isSkewCoupled(subject);
  if (!(skew && hasSemidefiniteC(subject))) {
    const cause = skew ? "C of [G B; −Bᵀ C] is not positive semidefinite" : "The lower left block is not ±Bᵀ";
    notes.push(`${cause}, so η is not defined.`);
    return undefined;
  }
  const { n, m } = subject;
  const signs = new Float64Array(n + m).fill(1).fill(-1, n);
  const K = symmetricPart(subject.K.scaleRows(signs)).scaleRows(signs);
  let certain = true;

  /** [H B; Bᵀ −C − ωQ] has m negative eigenvalues, and one more for each of H + B(C + ωQ)⁻¹Bᵀ. */
  function isDefinite(omega: number): boolean {
    try {
      return !certain || negativeEigenvalues(shifted(K, subject, omega).scaleRows(signs), subject, "positive") <= m;
    } catch (error) {
      if (!(error instanceof MemoryError)) throw error;
      notes.push("The matrix is too large to factor, so η takes on trust that G is not strongly indefinite.");
      certain = false;
      return true;
    }
  }

  const admissible = TRIALS.map((fraction) => fraction * scale).find(isDefinite);
  if (admissible === undefined) {
    notes.push("G is not positive definite on the null space of Bᵀ, so the theory admits no ω.");
    return exactly(-Infinity);
  }
  if (!hasConstraints(subject)) return exactly(Infinity);
  // Half of it keeps M away from the singular matrix at ω = 1/(−η).
  let eta = leastEigenvalue(K, subject, admissible / 2);
  // The least τ stands out best from the others where ω|η| is near 1.
  const sharper = 0.5 / Math.abs(eta.estimate);
  if (!eta.settled && sharper > 0 && sharper < Infinity && isDefinite(1.5 * sharper)) {
    eta = leastEigenvalue(K, subject, sharper);
  }
  return { estimate: eta.estimate, settled: eta.settled && certain };
}
