// The least-squares commutator (Elman, Howle, Shadid, Shuttleworth and Tuminaro, 2006), under the scaling that has made
// the diagonal of G the identity. With a diagonal weight W and L = BᵀWB + C,
//   S⁻¹ ≈ L⁻¹(BᵀWGWB)L⁻¹ + diag(C).
// Each L⁻¹ is a multigrid cycle. The last term takes over on the multipliers that B does not see and C stabilises.

import { multiply, multiplyVector, type Workspace } from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import type { Preconditioner } from "../preconditioner/preconditioner";
import { scaledDiagonal } from "../preconditioner/scaling";
import type { ScaledBlocks } from "./blocks";
import { extractTranspose, laplacianCycle } from "./laplacian";
import { fitWeights } from "./weights";

export function commutator(owner: Workspace, blocks: ScaledBlocks, coarsestSize: number): Preconditioner {
  const { primal, G } = blocks;
  const m = blocks.multipliers.nodes;
  const Bt = extractTranspose(owner, blocks);
  // A grid that needs no coarsening has no room for smooth pressures either.
  const W = G.rows > coarsestSize ? fitWeights(owner, blocks, Bt) : undefined;
  if (W !== undefined) owner.run(wasm.kernels.weighColumns, m, Bt.entries, W, Bt.table);
  const cycle = laplacianCycle(owner, blocks, Bt, coarsestSize);
  const diagonalOfC = scaledDiagonal(owner, blocks.multipliers, blocks.scaling);
  const [u, v, t] = [primal.nodes, primal.nodes, m].map((nodes) => owner.lanes(nodes));
  return {
    solve(b: number, y: number): void {
      cycle.solve(b, y);
      blocks.addB(u, 0, 1, y);
      if (W !== undefined) owner.run(wasm.kernels.weighLanes, primal.nodes, primal.nodes, W, u, u);
      multiply(owner, v, 0, 1, G, u);
      multiplyVector(owner, t, 0, 1, Bt, v, "out");
      cycle.solve(t, y);
      owner.run(wasm.kernels.addWeighted, m, m, diagonalOfC, b, y);
    },
  };
}
