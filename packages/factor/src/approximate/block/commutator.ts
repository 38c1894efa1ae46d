// The least-squares commutator (Elman, Howle, Shadid, Shuttleworth and Tuminaro, 2006), weighted by the diagonal of G,
// which the scaling has made the identity. With L = BᵀB + C,
//   S⁻¹ ≈ L⁻¹(BᵀGB)L⁻¹ + diag(C).
// Each L⁻¹ is a multigrid cycle. The last term takes over on the multipliers that B does not see and C stabilises.
import { heap } from "@spal/kernels/wasm";
import type { LaneSolver } from "../inverse";
import type { Workspace } from "../module";
import { vCycle } from "../multigrid/cycle";
import { extractBlock } from "../single/extract";
import { LANES } from "../single/field";
import { multiply, product, rowLengths } from "../single/matrix";
import { scaledConstant } from "../single/scaling";
import type { ScaledBlocks } from "./blocks";

/** Added to the unit diagonal of L. Where B is rank-deficient, it keeps the rounding of single precision harmless. */
const REGULARIZATION = 1e-6;
/** The most multiplications that forming BᵀB may take for each entry of B. */
const MOST_WORK = 200;

/** False if dense rows of B would fill BᵀB. */
export function commutatorIsSparse({ B }: ScaledBlocks): boolean {
  const lengths = rowLengths(B);
  let work = 0;
  for (let i = 0; i < lengths.length; i++) work += lengths[i] ** 2;
  return work <= MOST_WORK * B.entries;
}

export function commutator(owner: Workspace, blocks: ScaledBlocks, coarsestSize: number): LaneSolver {
  const { matrix, scaling, primal, multipliers, G, B } = blocks;
  const { scale, shift, diagonal } = scaling;
  const { start: n, nodes: m } = multipliers;
  const { Bt, L } = owner.withScratch((scratch) => {
    const [negated, raised] = [scratch.allocate(8 * (n + m)), scratch.allocate(8 * (n + m))];
    for (let i = n, negatives = heap.f64(negated, n + m), shifts = heap.f64(raised, n + m); i < n + m; i++) {
      negatives[i] = -scale[i];
      shifts[i] = shift[i] + REGULARIZATION / scale[i] ** 2;
    }
    const Bt = extractBlock(owner, { ...matrix, rowScale: negated }, blocks.multiplierSide, blocks.primalSide);
    const C = extractBlock(scratch, { ...matrix, shift: raised }, blocks.multiplierSide);
    return { Bt, L: product(owner, Bt, B, C) };
  });
  const cycle = vCycle(owner, { A: L, smooth: scaledConstant(multipliers, scale) }, 1, coarsestSize);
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
