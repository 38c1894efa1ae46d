// The block-triangular preconditioner [Ĝ B; 0 Ŝ] for [G B; −Bᵀ C]. With Ĝ = G and Ŝ = S = C + BᵀG⁻¹B, GMRES would end
// in two steps (Murphy, Golub and Wathen, 2000). Here Ĝ⁻¹ is one multigrid cycle.
import { CsrMatrix, check, checkOperator } from "@spal/kernels";
import type { HeapMatrix } from "@spal/kernels/wasm";
import type { SaddleOptions } from "../input";
import { type ApproximateInverse, approximate } from "../inverse";
import { vCycle } from "../multigrid/cycle";
import { type MultigridOptions, readCoarsestSize } from "../multigrid/multigrid";
import { scaledConstant } from "../single/scaling";
import { ScaledBlocks } from "./blocks";
import { commutator, commutatorIsSparse } from "./commutator";
import { weightedEstimate } from "./estimates";

export interface BlockTriangularOptions extends SaddleOptions, MultigridOptions {
  /**
   * What stands for BᵀG⁻¹B: the least-squares commutator (the default), the diagonal of Bᵀdiag(G)⁻¹B, or a multiple
   * of a given matrix. The commutator gives way to the diagonal where B has dense rows.
   */
  schur?: "commutator" | "diagonal" | CsrMatrix;
}

export function blockTriangularInverse(
  K: CsrMatrix | HeapMatrix,
  options: BlockTriangularOptions = {},
): ApproximateInverse {
  return approximate(K, options, ["multipliers", "schur", "coarsestSize"], (owner, source, n) => {
    const m = source.rows - n;
    const coarsestSize = readCoarsestSize(options);
    const { schur = "commutator" } = options;
    if (schur instanceof CsrMatrix) checkOperator("schur", schur, m, m);
    else check.choice("schur", schur, ["commutator", "diagonal"]);

    const blocks = new ScaledBlocks(owner, source, n, options.shift);
    const { primal, multipliers, scaling, G } = blocks;
    const cycle = vCycle(owner, { A: G, smooth: scaledConstant(primal, scaling.scale) }, primal.copies, coarsestSize);
    const schurSolver =
      schur === "commutator" && commutatorIsSparse(blocks)
        ? commutator(owner, blocks, coarsestSize)
        : weightedEstimate(
            owner,
            blocks,
            schur instanceof CsrMatrix ? schur : CsrMatrix.fromDiagonal(scaling.coupling),
          );
    return {
      fields: [primal, multipliers],
      scale: blocks.matrix.rowScale,
      solve([f, g], [x, y]): void {
        // y = Ŝ⁻¹g, x = Ĝ⁻¹(f − By)
        schurSolver.solve(g, y);
        blocks.addB(f, f, -1, y);
        cycle.solve(f, x);
      },
    };
  });
}
