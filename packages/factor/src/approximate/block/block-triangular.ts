// The block-triangular preconditioner [Ĝ B; 0 Ŝ] for [G B; −Bᵀ C]. With Ĝ = G and Ŝ = S = C + BᵀG⁻¹B, GMRES would end
// in two steps (Murphy, Golub and Wathen, 2000). Here Ĝ⁻¹ is one multigrid cycle.
import { CsrMatrix, check, checkOperator } from "@spal/kernels";
import type { SaddleOptions } from "../input";
import { type ApproximateInverse, approximate, type LaneSolver } from "../inverse";
import type { Workspace } from "../module";
import { type MultigridOptions, readCoarsestSize } from "../multigrid/multigrid";
import { primalCycle } from "../multigrid/primal";
import type { Approximable } from "../stored/with-parts";
import { ScaledBlocks } from "./blocks";
import { commutator } from "./commutator";
import { weightedEstimate } from "./estimates";
import { extractTranspose, laplacianCycle, laplacianIsSparse } from "./laplacian";

/** The approximations of BᵀG⁻¹B that need nothing but the matrix. */
const SCHUR_NAMES = ["commutator", "simple", "diagonal"] as const;
type Schur = (typeof SCHUR_NAMES)[number] | CsrMatrix;

export interface BlockTriangularOptions extends SaddleOptions, MultigridOptions {
  /**
   * What stands for BᵀG⁻¹B: the least-squares commutator (the default), Bᵀdiag(G)⁻¹B as in the SIMPLE method, the
   * diagonal of that, or a multiple of a given matrix. The first two give way to the third where B has dense rows.
   */
  schur?: Schur;
}

function schurInverse(owner: Workspace, blocks: ScaledBlocks, schur: Schur, coarsestSize: number): LaneSolver {
  if (schur instanceof CsrMatrix) return weightedEstimate(owner, blocks, schur);
  if (schur === "diagonal" || !laplacianIsSparse(blocks)) {
    return weightedEstimate(owner, blocks, CsrMatrix.fromDiagonal(blocks.scaling.coupling));
  }
  if (schur === "commutator") return commutator(owner, blocks, coarsestSize);
  return laplacianCycle(owner, blocks, extractTranspose(owner, blocks), coarsestSize);
}

export function blockTriangularInverse(K: Approximable, options: BlockTriangularOptions = {}): ApproximateInverse {
  return approximate(K, options, ["multipliers", "schur", "coarsestSize"], (owner, scaling) => {
    const m = scaling.coupling.length;
    const coarsestSize = readCoarsestSize(options);
    const { schur = "commutator" } = options;
    if (schur instanceof CsrMatrix) checkOperator("schur", schur, m, m);
    else check.choice("schur", schur, SCHUR_NAMES);

    const blocks = new ScaledBlocks(owner, scaling);
    const { primal, multipliers, G } = blocks;
    const cycle = primalCycle(owner, G, primal, scaling.scale, coarsestSize);
    const schurSolver = schurInverse(owner, blocks, schur, coarsestSize);
    return {
      fields: [primal, multipliers],
      solve([f, g], [x, y]): void {
        // y = Ŝ⁻¹g, x = Ĝ⁻¹(f − By)
        schurSolver.solve(g, y);
        blocks.addB(f, f, -1, y);
        cycle.solve(f, x);
      },
    };
  });
}
