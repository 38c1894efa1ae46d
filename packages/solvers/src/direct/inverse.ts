import type { ResidentSystem } from "@spal/core";
import { matchDiagonal } from "@spal/factor";
import type { CsrMatrix, Operator } from "@spal/kernels";
import type { Balance } from "./balance";
import type { Factorizer } from "./factorizer";
import type { Plan } from "./plans";

/** M⁻¹ for M = K + N, where N is diagonal and is ω, or 0, after equilibration. */
export function factorShifted(
  factorizer: Factorizer,
  resident: ResidentSystem,
  scaling: Balance,
  plan: Plan,
): Operator {
  const { heapMatrix: K, system } = resident;
  const { omega, precision, regularize } = plan;
  const shift = new Float64Array(system.size).fill(omega, regularize === "all" ? 0 : system.n);
  const { diagonal, ...scales } = scaling;
  for (let i = 0; i < system.n; i++) if (diagonal[i] < omega) shift[i] = omega;
  if (scaling.symmetric) for (let i = 0; i < shift.length; i++) shift[i] *= Math.sign(scaling.rowScale[i]);
  return factorizer.factor(K, system.m, { ...scales, shift, precision });
}

/** K⁻¹ from the factor of K with its rows permuted and scaled so that the diagonal holds the largest entries. */
export function factorMatched(
  factorizer: Factorizer,
  { system }: ResidentSystem,
  { omega, precision }: Plan,
): Operator {
  const K = system.join() as CsrMatrix;
  const { rowOrder, rowScale, columnScale } = matchDiagonal(K);
  const permuted = K.submatrix(
    rowOrder,
    rowOrder.map((_, j) => j),
  );
  const shift = permuted.diagonal().map((entry) => (entry < 0 ? -omega : omega));
  const factorization = factorizer.factor(permuted, 0, { rowScale, columnScale, shift, precision });
  return {
    apply(b, x): void {
      const [from, to] = [b.view(), x.view()];
      for (let j = 0; j < to.length; j++) to[j] = from[rowOrder[j]];
      factorization.apply(x, x);
    },
  };
}
