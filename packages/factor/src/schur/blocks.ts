import {
  extractBlock,
  type Field,
  type Float32Matrix,
  fieldOf,
  multiplyVector,
  type ScaledMatrix,
  type Workspace,
} from "@spal/kernels/wasm";
import { type PrimalBlock, primalBlock, type SmoothVectors } from "../multigrid/primal-block";
import { scaledConstant, scaledDiagonal } from "../preconditioner/scaling";
import { C_SHIFT } from "./tuning";

/** A saddle-point matrix under its unit scaling, in single precision. All that follows works from these alone. */
export interface SaddleBlocks {
  readonly primal: PrimalBlock;
  /** A row for each lane of the primal field. */
  readonly B: Float32Matrix;
  /** The negative of the lower left block. */
  readonly Bt: Float32Matrix;
  /** With C_SHIFT added to its diagonal. */
  readonly C: Float32Matrix;
  /** f32[m]: the diagonal of C without that. */
  readonly diagonalOfC: number;
  /** f32[m]: the constant multiplier. */
  readonly smooth: number;
}

export function extractBlocks(
  owner: Workspace,
  matrix: ScaledMatrix,
  given: SmoothVectors,
): { fields: Field[]; blocks: SaddleBlocks } {
  const { field, primal } = primalBlock(owner, matrix, given);
  const multipliers = fieldOf(owner, matrix.A, "multipliers");
  const byLane = { field, by: "lane" } as const;
  const byMultiplier = { field: multipliers, by: "node" } as const;
  const blocks = {
    primal,
    B: extractBlock(owner, matrix, byLane, byMultiplier),
    Bt: extractBlock(owner, matrix, byMultiplier, byLane, { sign: -1 }),
    C: extractBlock(owner, matrix, byMultiplier, byMultiplier, { raise: C_SHIFT }),
    diagonalOfC: scaledDiagonal(owner, multipliers, matrix),
    smooth: scaledConstant(owner, multipliers, matrix.scale),
  };
  return { fields: [field, multipliers], blocks };
}

/** u = base + sign·Bp. The base may be u, or 0 for none. */
export const addB = (work: Workspace, { B }: SaddleBlocks, u: number, base: number, sign: number, p: number): void =>
  multiplyVector(work, u, base, sign, B, p, "x");

/** p = base + Bᵀu. */
export const addBt = (work: Workspace, { Bt }: SaddleBlocks, p: number, base: number, u: number): void =>
  multiplyVector(work, p, base, 1, Bt, u, "out");
