import { heap, Workspace } from "@spal/kernels/wasm";
import { type Approximable, type SaddleOptions, withStored } from "./input";
import { wasm } from "./module";
import { unitScaling } from "./scaling";

/**
 * The sizes of the pivots of a saddle-point matrix, as diagonals alone suggest them: |diag(G)| for the primal
 * unknowns, and the diagonal of |C| + Bᵀ|diag(G)|⁻¹B for the multipliers. A zero is replaced, so all are positive.
 */
export function estimatePivots(K: Approximable, options: SaddleOptions = {}): Float64Array {
  return withStored(K, options, ["multipliers"], (A, threads) =>
    new Workspace(threads).withScratch((work) => {
      const { scale } = unitScaling(work, work, A, options.shift);
      work.run(wasm.kernels.pivotsFromScale, A.size, 2 * A.size, scale);
      return heap.f64(scale, A.size).slice();
    }),
  );
}
