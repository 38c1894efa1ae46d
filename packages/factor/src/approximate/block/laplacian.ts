// L = C + Bᵀdiag(G)⁻¹B, where the scaling has made diag(G) the identity. In a flow it is a Laplacian for the pressure.
import type { LaneSolver } from "../inverse";
import { type Workspace, wasm } from "../module";
import { vCycle } from "../multigrid/cycle";
import { extractBlock } from "../single/extract";
import type { SingleMatrix } from "../single/matrix";
import { product } from "../single/product";
import { scaledConstant } from "../single/scaling";
import type { ScaledBlocks } from "./blocks";

/** Added to the unit diagonal of L. Where B is rank-deficient, it keeps the rounding of single precision harmless. */
const REGULARIZATION = 1e-6;
/** The most multiplications that forming BᵀB may take for each entry of B. */
const MOST_WORK = 200;

/** False if dense rows of B would fill BᵀB. */
export const laplacianIsSparse = ({ B }: ScaledBlocks): boolean =>
  wasm.exports.sumSquaredLengths(B.rows, B.table) <= MOST_WORK * B.entries;

/** The negative of the lower left block. */
export const extractTranspose = (owner: Workspace, blocks: ScaledBlocks): SingleMatrix =>
  extractBlock(owner, blocks.scaling, blocks.multiplierSide, blocks.primalSide, { sign: -1 });

/** Bt·B + C. */
export function laplacian(owner: Workspace, blocks: ScaledBlocks, Bt: SingleMatrix): SingleMatrix {
  const { scaling, multiplierSide: side, B } = blocks;
  return owner.withScratch((scratch) =>
    product(owner, Bt, B, extractBlock(scratch, scaling, side, side, { raise: REGULARIZATION })),
  );
}

/** One multigrid cycle for (Bt·B + C)⁻¹. */
export function laplacianCycle(
  owner: Workspace,
  blocks: ScaledBlocks,
  Bt: SingleMatrix,
  coarsestSize: number,
): LaneSolver {
  const smooth = scaledConstant(owner, blocks.multipliers, blocks.scaling.scale);
  return vCycle(owner, { A: laplacian(owner, blocks, Bt), smooth }, 1, coarsestSize);
}
