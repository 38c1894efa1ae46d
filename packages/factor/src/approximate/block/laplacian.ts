// L = C + Bᵀdiag(G)⁻¹B, where the scaling has made diag(G) the identity. In a flow it is a Laplacian for the pressure.
import type { LaneSolver } from "../inverse";
import type { Workspace } from "../module";
import { vCycle } from "../multigrid/cycle";
import { extractBlock } from "../single/extract";
import { product, rowLengths, type SingleMatrix } from "../single/matrix";
import { scaledConstant } from "../single/scaling";
import type { ScaledBlocks } from "./blocks";

/** Added to the unit diagonal of L. Where B is rank-deficient, it keeps the rounding of single precision harmless. */
const REGULARIZATION = 1e-6;
/** The most multiplications that forming BᵀB may take for each entry of B. */
const MOST_WORK = 200;

/** False if dense rows of B would fill BᵀB. */
export function laplacianIsSparse({ B }: ScaledBlocks): boolean {
  const lengths = rowLengths(B);
  let work = 0;
  for (let i = 0; i < lengths.length; i++) work += lengths[i] ** 2;
  return work <= MOST_WORK * B.entries;
}

/** The negative of the lower left block. */
export const extractTranspose = (owner: Workspace, blocks: ScaledBlocks): SingleMatrix =>
  extractBlock(owner, blocks.scaling, blocks.multiplierSide, blocks.primalSide, -1);

/** Bt·B + C. */
export function laplacian(owner: Workspace, blocks: ScaledBlocks, Bt: SingleMatrix): SingleMatrix {
  const { scaling, multipliers, multiplierSide, B } = blocks;
  const diagonal = new Float64Array(multipliers.end);
  for (let i = multipliers.start; i < multipliers.end; i++) {
    diagonal[i] = scaling.diagonal[i] + REGULARIZATION / scaling.scale[i] ** 2;
  }
  return owner.withScratch((scratch) =>
    product(owner, Bt, B, extractBlock(scratch, { ...scaling, diagonal }, multiplierSide)),
  );
}

/** One multigrid cycle for (Bt·B + C)⁻¹. */
export function laplacianCycle(
  owner: Workspace,
  blocks: ScaledBlocks,
  Bt: SingleMatrix,
  coarsestSize: number,
): LaneSolver {
  const smooth = scaledConstant(blocks.multipliers, blocks.scaling.scale);
  return vCycle(owner, { A: laplacian(owner, blocks, Bt), smooth }, 1, coarsestSize);
}
