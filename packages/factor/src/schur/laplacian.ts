// L = C + BᵀWB for a diagonal W, where the scaling has made diag(G) the identity. In a flow it is a Laplacian for the pressure.
import { type Float32Matrix, identityMatrix, LANES, product, type Workspace } from "@spal/kernels/wasm";
import { vCycle } from "../multigrid/cycle";
import { wasm } from "../preconditioner/module";
import type { Preconditioner } from "../preconditioner/preconditioner";
import type { SaddleBlocks } from "./blocks";
import { MOST_WORK } from "./tuning";

/** False if dense rows of B would fill BᵀB. */
export const laplacianIsSparse = (work: Workspace, { B }: SaddleBlocks): boolean =>
  work.sum(wasm.exports.sumSquaredLengths(B.rows, B.table) - MOST_WORK * B.entries) <= 0;

/** The diagonal matrix that has each entry of an f32 array `repeats` times. A zero is not stored. */
export function diagonalMatrix(owner: Workspace, entries: number, count: number, repeats: number): Float32Matrix {
  const D = identityMatrix(owner, count * repeats);
  owner.run(wasm.kernels.setDiagonal, D.rows, 2 * D.rows, entries, repeats, D.table);
  return D;
}

/** W has an f32 for each primal node, and is 1 by default. */
export function laplacian(owner: Workspace, { B, Bt, C }: SaddleBlocks, W?: number): Float32Matrix {
  return owner.withScratch((scratch) => {
    const WB = W === undefined ? B : product(scratch, diagonalMatrix(scratch, W, B.rows / LANES, LANES), B);
    return product(owner, Bt, WB, C);
  });
}

/** One multigrid cycle for L⁻¹. */
export const laplacianCycle = (
  owner: Workspace,
  blocks: SaddleBlocks,
  coarsestSize: number,
  W?: number,
): Preconditioner => vCycle(owner, { A: laplacian(owner, blocks, W), smooth: blocks.smooth }, 1, coarsestSize);
