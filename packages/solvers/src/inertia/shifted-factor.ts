import { type Analysis, type Factorization, type FactorOptions, factor } from "@spal/factor";
import type { CsrMatrix } from "@spal/kernels";
import { backendFor, operationsOf } from "../factors/factorizer";
import type { AutoOptions } from "../options";

/** What the caller's options allow a factorization. */
export type Resources = Pick<AutoOptions, "threads" | "memoryLimit" | "backend">;

/** Lends `use` the LDLᵀ factor of A + diag(shift), for an A whose largest entries are near 1. */
export function withShiftedFactor<Result>(
  A: CsrMatrix,
  analysis: Analysis,
  options: Resources & Pick<FactorOptions, "shift" | "pivotThreshold">,
  use: (F: Factorization) => Result,
): Result {
  const backend = backendFor(options, operationsOf(analysis, true));
  // The default would raise pivots that are as small as the shift.
  const F = factor(A, analysis, { ...options, backend, symmetric: true, perturbation: Number.EPSILON / 16 });
  try {
    return use(F);
  } finally {
    F.dispose();
  }
}
