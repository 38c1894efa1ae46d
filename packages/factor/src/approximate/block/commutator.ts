// The least-squares commutator (Elman, Howle, Shadid, Shuttleworth and Tuminaro, 2006), weighted by the diagonal of G,
// which the scaling has made the identity. With L = BᵀB + C,
//   S⁻¹ ≈ L⁻¹(BᵀGB)L⁻¹ + diag(C).
// Each L⁻¹ is a multigrid cycle. The last term takes over on the multipliers that B does not see and C stabilises.
import type { LaneSolver } from "../inverse";
import type { Workspace } from "../module";
import { LANES } from "../single/field";
import { multiply } from "../single/matrix";
import type { ScaledBlocks } from "./blocks";
import type { Laplacian } from "./laplacian";

export function commutator(owner: Workspace, blocks: ScaledBlocks, { Bt, cycle }: Laplacian): LaneSolver {
  const { primal, G } = blocks;
  const { scale, diagonal } = blocks.scaling;
  const { start: n, nodes: m } = blocks.multipliers;
  const diagonalOfC = owner.copy(Float32Array.from(diagonal.subarray(n), (entry, j) => entry * scale[n + j] ** 2));
  const [u, v, t] = [primal.nodes, primal.nodes, m].map((nodes) => owner.lanes(nodes));
  return {
    solve(b: number, y: number): void {
      cycle.solve(b, y);
      blocks.addB(u, 0, 1, y);
      multiply(owner, v, 0, 1, G, u);
      owner.run("multiplyScalars", m, 0.7 * Bt.entries, Bt.table, v, 1, 0, 1, t, LANES);
      cycle.solve(t, y);
      owner.run("addWeighted", m, m, diagonalOfC, b, y);
    },
  };
}
