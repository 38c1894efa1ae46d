// BB2 converges on a positive definite M whose eigenvalues λ satisfy
//   max |λ|²/Re λ < 4 / λmax(M⁻¹ + M⁻ᵀ).
import { type CsrMatrix, MemoryError } from "@spal/kernels";
import { randomVector } from "../random";
import { type Estimate, exactly, highest, type RitzValue, SETTLED, searchEigenvalues } from "./ritz";
import { negativeEigenvalues, type Subject, shifted, symmetricPart, withInverse } from "./subject";

/** The condition under which BB2 is proved to converge on M. It is sufficient only, and seldom holds. */
export interface BarzilaiBorweinCondition {
  readonly holds: boolean;
  /** Its left side over its right, which must be below 1. Infinity if M is not positive definite. */
  readonly ratio: Estimate;
}

/** A Ritz value with a larger residual than this, relative to its real part, says nothing of the eigenvalues. */
const ROUGH = 0.5;

const stepBound = ({ real, modulus }: RitzValue): number => (real > 0 ? modulus * (modulus / real) : Infinity);

/** max |λ|²/Re λ. Eigenvalues near the imaginary axis may decide it, so it has settled only when all have. */
function leftSide(M: CsrMatrix, steps: number): Estimate {
  return searchEigenvalues({
    A: (v) => M.apply(v),
    start: randomVector(M.rows),
    steps,
    judge(values) {
      const known = values.filter(({ residual, real }) => residual <= ROUGH * real).map(stepBound);
      return {
        estimate: Math.max(...known, ...values.map(({ modulus }) => modulus)),
        settled: values.every(({ residual, real }) => residual <= SETTLED * real),
      };
    },
  });
}

/** λmax(M⁻¹ + M⁻ᵀ). */
function largestOfInverse(M: CsrMatrix, subject: Subject): Estimate {
  return withInverse(M, subject, (inverse) =>
    withInverse(M.transpose(), subject, (inverseOfTranspose) =>
      searchEigenvalues({
        A(v) {
          const first = inverse(v);
          return inverseOfTranspose(v).map((entry, i) => entry + first[i]);
        },
        start: randomVector(M.rows),
        steps: subject.budget.steps,
        judge(values) {
          const { real, residual } = highest(values, (value) => value.real) as RitzValue;
          return { estimate: real, settled: residual <= SETTLED * real };
        },
      }),
    ),
  );
}

export function checkBarzilaiBorwein(subject: Subject, omega: number): BarzilaiBorweinCondition {
  const M = shifted(subject.K, subject, omega);
  let tooLarge: MemoryError | undefined;
  try {
    const isDefinite = negativeEigenvalues(symmetricPart(M), { ...subject, m: 0 }, "negative") === 0;
    if (!isDefinite) return { holds: false, ratio: exactly(Infinity) };
  } catch (error) {
    if (!(error instanceof MemoryError)) throw error;
    tooLarge = error;
  }
  const [left, right] = [leftSide(M, subject.budget.steps), largestOfInverse(M, subject)];
  const estimate = (left.estimate * right.estimate) / 4;
  // The ratio alone can refute the condition, but not establish it.
  if (tooLarge && estimate < 1) throw tooLarge;
  return { holds: estimate < 1, ratio: { estimate, settled: left.settled && right.settled && !tooLarge } };
}
