// Schur approximations that are matrices of their own: S ≈ C + σQ, for a given Q or the diagonal of Bᵀdiag(G)⁻¹B.

import type { CsrMatrix } from "@spal/kernels";
import {
  BlockedMatrix,
  createField,
  extractBlock,
  heap,
  identityMatrix,
  product,
  type Workspace,
} from "@spal/kernels/wasm";
import { IncompleteFactors } from "../incomplete-lu/factors";
import type { Preconditioner } from "../preconditioner/preconditioner";
import { typicalSize } from "../preconditioner/scaling";
import type { ScaledBlocks } from "./blocks";

/**
 * The incomplete factors of C + σQ, where σ gives Q the typical diagonal of Bᵀdiag(G)⁻¹B. A pressure mass matrix
 * therefore needs no division by the viscosity.
 */
export function weightedEstimate(owner: Workspace, blocks: ScaledBlocks, Q: CsrMatrix): Preconditioner {
  const { scale, coupling } = blocks.scaling;
  const { start: n, nodes: m } = blocks.multipliers;
  const diagonal = Q.diagonal();
  const rootSigma = Math.sqrt(typicalSize(diagonal.map((entry, j) => (entry === 0 ? 0 : coupling[j] / entry))));
  return owner.withScratch((scratch) => {
    const scales = scratch.copy(heap.f64(scale + 8 * n, m).map((entry) => rootSigma * entry));
    const matrix = {
      A: scratch.own(new BlockedMatrix(Q, m, owner.threads)),
      scale: scales,
      diagonal: scratch.copy(diagonal),
    };
    const weight = extractBlock(scratch, matrix, { field: createField(scratch, 0, m), by: "node" });
    const identity = identityMatrix(scratch, m);
    const C = extractBlock(scratch, blocks.scaling, blocks.byMultiplier);
    return IncompleteFactors.preconditioner(owner, product(scratch, identity, weight, C));
  });
}
