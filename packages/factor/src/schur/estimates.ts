// Schur approximations that are matrices of their own. Where G is like a mass matrix, as for a Darcy flux, its diagonal
// stands for it, and S ≈ C + BᵀB. Where it is like a diffusion, G⁻¹ undoes the two derivatives of B, and S is like the
// mass matrix C + diag(BᵀB). Poroelasticity has unknowns of both kinds.

import type { CsrMatrix } from "@spal/kernels";
import {
  BlockedMatrix,
  createField,
  extractBlock,
  type Float32Matrix,
  heap,
  identityMatrix,
  LANES,
  product,
  type Workspace,
  withGhosts,
} from "@spal/kernels/wasm";
import { IncompleteFactors } from "../incomplete-lu/factors";
import { wasm } from "../preconditioner/module";
import type { Preconditioner } from "../preconditioner/preconditioner";
import { typicalSize, type UnitScaling } from "../preconditioner/scaling";
import type { SaddleBlocks } from "./blocks";
import { diagonalMatrix, laplacianCycle } from "./laplacian";

/** C + diag(Bᵀ(I − W)B), for a W with an f32 for each primal node, which is 0 by default. */
function withLumpedCoupling(owner: Workspace, { Bt, C }: SaddleBlocks, W?: number): Float32Matrix {
  return owner.withScratch((scratch) => {
    const [sums, nodes] = [scratch.allocate(4 * C.rows), (Bt.ghosts?.ownColumns ?? Bt.columns) / LANES];
    const byLane = scratch.lanes(nodes);
    if (W !== undefined) owner.run(wasm.kernels.spreadOverLanes, nodes, nodes, W, byLane);
    owner.run(wasm.kernels.sumSquares, C.rows, Bt.entries, Bt.table, withGhosts(scratch, Bt, byLane), sums);
    return product(owner, identityMatrix(scratch, C.rows), diagonalMatrix(scratch, sums, C.rows, 1), C);
  });
}

/** The incomplete factors of C + diag(BᵀB). */
export const diagonalEstimate = (owner: Workspace, blocks: SaddleBlocks): Preconditioner =>
  owner.withScratch((scratch) => IncompleteFactors.preconditioner(owner, withLumpedCoupling(scratch, blocks)));

/** One multigrid cycle for C + BᵀWB + diag(Bᵀ(I − W)B), where W is 1 at the nodes that are like a mass matrix, or 0. */
export const mixedEstimate = (
  owner: Workspace,
  blocks: SaddleBlocks,
  coarsestSize: number,
  W: number,
): Preconditioner => laplacianCycle(owner, { ...blocks, C: withLumpedCoupling(owner, blocks, W) }, coarsestSize, W);

/**
 * The incomplete factors of C + σQ, where σ gives Q the typical diagonal of Bᵀdiag(G)⁻¹B. A pressure mass matrix
 * therefore needs no division by the viscosity.
 */
export function weightedEstimate(
  owner: Workspace,
  { C }: SaddleBlocks,
  { A, scale, coupling }: UnitScaling,
  Q: CsrMatrix,
): Preconditioner {
  const m = C.rows;
  const diagonal = Q.diagonal();
  const rootSigma = Math.sqrt(typicalSize(diagonal.map((entry, j) => (entry === 0 ? 0 : coupling[j] / entry))));
  return owner.withScratch((scratch) => {
    const scales = scratch.copy(heap.f64(scale + 8 * A.n, m).map((entry) => rootSigma * entry));
    const matrix = {
      A: scratch.own(new BlockedMatrix(Q, m, owner.threads)),
      scale: scales,
      diagonal: scratch.copy(diagonal),
    };
    const weight = extractBlock(scratch, matrix, { field: createField(scratch, 0, m), by: "node" });
    return IncompleteFactors.preconditioner(owner, product(scratch, identityMatrix(scratch, m), weight, C));
  });
}
