// The least-squares commutator (Elman, Howle, Shadid, Shuttleworth and Tuminaro, 2006), under the scaling that has made
// the diagonal of G the identity. With a diagonal weight W and L = BᵀWB + C,
//   S⁻¹ ≈ L⁻¹(BᵀWGWB)L⁻¹ + diag(C).
// Each L⁻¹ is a multigrid cycle. The last term takes over on the multipliers that B does not see and C stabilises.

import { multiply, type Workspace } from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import type { Preconditioner } from "../preconditioner/preconditioner";
import { addB, addBt, type SaddleBlocks } from "./blocks";
import { laplacianCycle } from "./laplacian";
import { fitWeights } from "./weights";

export function commutator(owner: Workspace, blocks: SaddleBlocks, coarsestSize: number): Preconditioner {
  const { G, F, vector } = blocks.primal;
  const [nodes, m] = [G.rows, blocks.C.rows];
  // A grid that needs no coarsening has no room for smooth pressures either.
  const W = owner.sum(nodes) > coarsestSize ? fitWeights(owner, blocks) : undefined;
  const weigh = (x: number): void => {
    if (W !== undefined) owner.run(wasm.kernels.weighLanes, nodes, nodes, W, x, x);
  };
  const cycle = laplacianCycle(owner, blocks, coarsestSize, W);
  const [u, v, t] = [nodes, nodes, m].map((length) => owner.lanes(length));
  return {
    solve(b: number, y: number): void {
      cycle.solve(b, y);
      addB(owner, blocks, u, 0, 1, y);
      weigh(u);
      multiply(owner, v, 0, 1, vector?.similar ? F : G, u);
      weigh(v);
      addBt(owner, blocks, t, 0, v);
      cycle.solve(t, y);
      owner.run(wasm.kernels.addWeighted, m, m, blocks.diagonalOfC, b, y);
    },
  };
}
