import type { ResidentSystem } from "@spal/core";
import { matchDiagonal } from "@spal/factor";
import type { CsrMatrix, Operator } from "@spal/kernels";
import { type HeapMatrix, heap } from "@spal/kernels/wasm";
import type { Balance } from "./balance";
import type { Factorizer } from "./factorizer";
import type { Plan } from "./plans";

/** The unknowns among the first `count` whose scaled diagonal entry is below `size`. */
export function smallDiagonals(K: HeapMatrix, scaling: Balance, count: number, size: number): number[] {
  const rowStart = heap.i32(K.rowStart, K.rows + 1);
  const column = heap.i32(K.column, K.entries);
  const value = heap.f64(K.value, K.entries);
  const small: number[] = [];
  for (let i = 0; i < count; i++) {
    let k = rowStart[i];
    const end = rowStart[i + 1];
    while (k < end && column[k] < i) k++;
    const diagonal = k < end && column[k] === i ? value[k] : 0;
    if (Math.abs(scaling.rowScale[i] * diagonal * scaling.columnScale[i]) < size) small.push(i);
  }
  return small;
}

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
  for (const i of smallDiagonals(K, scaling, system.n, omega)) shift[i] = omega;
  if (scaling.symmetric) for (let i = 0; i < shift.length; i++) shift[i] *= Math.sign(scaling.rowScale[i]);
  return factorizer.factor(K, system.m, { ...scaling, shift, precision });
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
