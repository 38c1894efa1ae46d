// L = C + Bᵀdiag(G)⁻¹B, where the scaling has made diag(G) the identity. In a flow it is a Laplacian for the pressure.
import { extractBlock, type Float32Matrix, product, type Workspace } from "@spal/kernels/wasm";
import { vCycle } from "../multigrid/cycle";
import { wasm } from "../preconditioner/module";
import type { Preconditioner } from "../preconditioner/preconditioner";
import { scaledConstant } from "../preconditioner/scaling";
import type { ScaledBlocks } from "./blocks";
import { LAPLACIAN_SHIFT, MOST_WORK } from "./tuning";

/** False if dense rows of B would fill BᵀB. */
export const laplacianIsSparse = ({ B }: ScaledBlocks): boolean =>
  wasm.exports.sumSquaredLengths(B.rows, B.table) <= MOST_WORK * B.entries;

/** The negative of the lower left block. */
export const extractTranspose = (owner: Workspace, blocks: ScaledBlocks): Float32Matrix =>
  extractBlock(owner, blocks.scaling, blocks.byMultiplier, blocks.byLane, { sign: -1 });

/** Bt·B + C. */
export function laplacian(owner: Workspace, blocks: ScaledBlocks, Bt: Float32Matrix): Float32Matrix {
  const { scaling, byMultiplier: side, B } = blocks;
  return owner.withScratch((scratch) =>
    product(owner, Bt, B, extractBlock(scratch, scaling, side, side, { raise: LAPLACIAN_SHIFT })),
  );
}

/** One multigrid cycle for (Bt·B + C)⁻¹. */
export function laplacianCycle(
  owner: Workspace,
  blocks: ScaledBlocks,
  Bt: Float32Matrix,
  coarsestSize: number,
): Preconditioner {
  const smooth = scaledConstant(owner, blocks.multipliers, blocks.scaling.scale);
  return vCycle(owner, { A: laplacian(owner, blocks, Bt), smooth }, 1, coarsestSize);
}
