// The block-triangular preconditioner [Ĝ B; 0 Ŝ] for [G B; −Bᵀ C]. With Ĝ = G and Ŝ = S = C + BᵀG⁻¹B, GMRES would end
// in two steps (Murphy, Golub and Wathen, 2000). Here Ĝ⁻¹ is one multigrid cycle.

import { CsrMatrix, check, checkOperator } from "@spal/kernels";
import type { Workspace } from "@spal/kernels/wasm";
import { type MultigridOptions, primalCycle, readCoarsestSize } from "../multigrid/multigrid";
import type { Approximable, SaddleOptions } from "../preconditioner/input";
import { type ApproximateInverse, approximate } from "../preconditioner/inverse";
import type { Preconditioner } from "../preconditioner/preconditioner";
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

function schurInverse(owner: Workspace, blocks: ScaledBlocks, schur: Schur, coarsestSize: number): Preconditioner {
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
    const cycle = primalCycle(owner, scaling, primal, G, coarsestSize);
    const schurSolver = schurInverse(owner, blocks, schur, coarsestSize);
    const rest = owner.lanes(primal.nodes);
    function solve(f: number, x: number): void {
      const [g, y] = [f + 16 * primal.nodes, x + 16 * primal.nodes];
      // y = Ŝ⁻¹g, x = Ĝ⁻¹(f − By)
      schurSolver.solve(g, y);
      blocks.addB(rest, f, -1, y);
      cycle.solve(rest, x);
    }
    return { fields: [primal, multipliers], preconditioner: { solve } };
  });
}
