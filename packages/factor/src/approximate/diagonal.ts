import { readInput, type SaddleOptions } from "./input";
import { unitScaling } from "./single/scaling";
import type { SparseInput } from "./source";

/**
 * The sizes of the pivots of a saddle-point matrix, as diagonals alone suggest them: |diag(G)| for the primal
 * unknowns, and the diagonal of |C| + Bᵀ|diag(G)|⁻¹B for the multipliers. A zero is replaced, so all are positive.
 */
export function estimatePivots(K: SparseInput, options: SaddleOptions = {}): Float64Array {
  const { source, primals } = readInput(K, options, ["multipliers"]);
  const pivots = unitScaling(source, primals, options.shift).scale;
  for (let i = 0; i < pivots.length; i++) pivots[i] = 1 / pivots[i] / pivots[i];
  return pivots;
}
