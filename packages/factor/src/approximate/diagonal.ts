import type { CsrMatrix } from "@spal/kernels";
import type { HeapMatrix } from "@spal/kernels/wasm";
import { readInput, type SaddleOptions } from "./input";
import { Workspace } from "./module";
import { unitScaling } from "./single/scaling";

/**
 * The sizes of the pivots of a saddle-point matrix, as diagonals alone suggest them: |diag(G)| for the primal
 * unknowns, and the diagonal of |C| + Bᵀ|diag(G)|⁻¹B for the multipliers. A zero is replaced, so all are positive.
 */
export function estimatePivots(K: CsrMatrix | HeapMatrix, options: SaddleOptions = {}): Float64Array {
  const { threads, primals } = readInput(K, options, ["multipliers"]);
  const work = new Workspace(threads);
  try {
    return unitScaling(work, work.onHeap(K), primals, options.shift).scale.map((scale) => 1 / scale / scale);
  } finally {
    work.dispose();
  }
}
