// Chooses the Schur approximation by trying the candidates on S̃ = C + BᵀĜ⁻¹B, the matrix that they have to invert.
// The right-hand side is the divergence of the flow under a uniform force. It is smooth, and so it is hard for them.

import { portable } from "@spal/kernels";
import { multiply, type Workspace } from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import { addLanes, dotLanes, type Preconditioner } from "../preconditioner/preconditioner";
import { addB, addBt, type SaddleBlocks } from "./blocks";
import { commutator } from "./commutator";
import { diagonalEstimate, mixedEstimate } from "./estimates";
import { laplacianCycle, laplacianIsSparse } from "./laplacian";
import { CLEARLY_GOOD, GOOD_ENOUGH, MASS_LIKE, NEGLIGIBLE_SHARE, TRIAL_STEPS } from "./tuning";

export type SchurName = "commutator" | "simple" | "diagonal" | "mixed";

export interface SchurInverse {
  readonly name: SchurName;
  readonly inverse: Preconditioner;
}

/** Builds an approximation by its name. Those that need BᵀB give way to the diagonal one where B has dense rows. */
export function namedSchur(
  owner: Workspace,
  blocks: SaddleBlocks,
  name: Exclude<SchurName, "mixed">,
  coarsestSize: number,
): SchurInverse {
  if (name === "diagonal" || !laplacianIsSparse(owner, blocks))
    return { name: "diagonal", inverse: diagonalEstimate(owner, blocks) };
  return { name, inverse: (name === "simple" ? laplacianCycle : commutator)(owner, blocks, coarsestSize) };
}

/** The factor by which a step of GCR with this approximation reduces the residual of S̃p = s, over the first few. */
function rateOf(
  work: Workspace,
  blocks: SaddleBlocks,
  cycle: Preconditioner,
  schur: Preconditioner,
  s: number,
): number {
  const [nodes, m] = [blocks.primal.G.rows, blocks.C.rows];
  return work.withScratch((scratch) => {
    const [u, v, p, r] = [nodes, nodes, m, m].map((length) => scratch.lanes(length));
    const images: { q: number; square: number }[] = [];
    const start = dotLanes(work, m, s, s);
    let rate = 1;
    addLanes(work, m, r, s, 0, s);
    for (let step = 1; step <= TRIAL_STEPS && (step <= 2 || rate > CLEARLY_GOOD); step++) {
      const q = scratch.lanes(m);
      schur.solve(r, p);
      addB(work, blocks, u, 0, 1, p);
      cycle.solve(u, v);
      multiply(work, q, 0, 1, blocks.C, p);
      addBt(work, blocks, q, q, v);
      for (const image of images) addLanes(work, m, q, q, -dotLanes(work, m, q, image.q) / image.square, image.q);
      const square = dotLanes(work, m, q, q);
      images.push({ q, square });
      addLanes(work, m, r, r, -dotLanes(work, m, r, q) / square, q);
      rate = portable.exp(portable.log(dotLanes(work, m, r, r) / start) / (2 * step));
    }
    return Number.isNaN(rate) ? 1 : rate;
  });
}

type Candidate = (owner: Workspace) => SchurInverse;

/** Builds the candidates in turn until one is good enough, and keeps the best. */
function bestOf(
  owner: Workspace,
  candidates: readonly Candidate[],
  goodEnough: number,
  measure: (schur: Preconditioner) => number,
): SchurInverse {
  const tried: { schur: SchurInverse; rate: number }[] = [];
  const parts = candidates.map(() => owner.fork());
  let best = -1;
  try {
    for (const [k, build] of candidates.entries()) {
      const schur = build(parts[k]);
      tried.push({ schur, rate: measure(schur.inverse) });
      if (best < 0 || tried[k].rate < tried[best].rate) best = k;
      if (tried[best].rate <= goodEnough) break;
    }
    return tried[best].schur;
  } finally {
    for (const [k, part] of parts.entries()) {
      if (k === best) owner.own(part);
      else part.dispose();
    }
  }
}

/** `cycle` is Ĝ⁻¹. */
export function chooseSchur(
  owner: Workspace,
  blocks: SaddleBlocks,
  cycle: Preconditioner,
  coarsestSize: number,
): SchurInverse {
  const { primal, B, C } = blocks;
  const nodes = primal.G.rows;
  const named =
    (name: Exclude<SchurName, "mixed">): Candidate =>
    (part) =>
      namedSchur(part, blocks, name, coarsestSize);
  if (owner.sum(B.entries) === 0 || !laplacianIsSparse(owner, blocks)) return named("diagonal")(owner);
  return owner.withScratch((scratch) => {
    const [force, flow, s] = [nodes, nodes, C.rows].map((length) => scratch.lanes(length));
    owner.run(wasm.kernels.uniformForce, nodes, nodes, primal.smooth, primal.copies, force);
    if (primal.vector) owner.run(wasm.kernels.maskLanes, nodes, nodes, primal.vector.constant, force);
    cycle.solve(force, flow);
    addBt(owner, blocks, s, 0, flow);

    const W = scratch.allocate(4 * nodes);
    const massLike = owner.sum(wasm.exports.markMassLike(nodes, force, flow, MASS_LIKE, B.table, W));
    const share = massLike / owner.sum(B.entries);
    const mixed: Candidate = (part) => ({ name: "mixed", inverse: mixedEstimate(part, blocks, coarsestSize, W) });
    const candidates =
      share > 1 - NEGLIGIBLE_SHARE
        ? [named("simple"), named("commutator")]
        : [named("commutator"), share < NEGLIGIBLE_SHARE ? named("diagonal") : mixed];
    // The commutator is made for flows. Beside a mass matrix, or for a solid, it may be good and yet not the best.
    const doubtful = candidates.includes(mixed) || primal.vector?.similar === false;
    const goodEnough = doubtful ? CLEARLY_GOOD : GOOD_ENOUGH;
    return bestOf(owner, candidates, goodEnough, (schur) => rateOf(owner, blocks, cycle, schur, s));
  });
}
