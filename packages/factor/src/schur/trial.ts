// Chooses the Schur approximation by trying the candidates on S̃ = C + BᵀĜ⁻¹B, the matrix that they have to invert.
// The right-hand side is the divergence of the flow under a uniform force. It is smooth, and so it is hard for them.

import { multiply, type Workspace } from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import { type Preconditioner, startTrial, type Trial } from "../preconditioner/preconditioner";
import { addB, addBt, type SaddleBlocks } from "./blocks";
import { commutator } from "./commutator";
import { diagonalEstimate, mixedEstimate } from "./estimates";
import { laplacianCycle, laplacianIsSparse } from "./laplacian";
import {
  CLEARLY_GOOD,
  DOUBTFUL,
  GOOD_ENOUGH,
  LONG_TRIAL_STEPS,
  MASS_LIKE,
  NEGLIGIBLE_SHARE,
  TRIAL_STEPS,
} from "./tuning";

export type SchurName = "commutator" | "simple" | "diagonal" | "mixed";

export interface SchurInverse {
  readonly name: SchurName;
  readonly inverse: Preconditioner;
  /** Its rate in the long trial, if it came to one. */
  readonly rate?: number;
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

type Candidate = (owner: Workspace) => SchurInverse;

/**
 * Builds the candidates in turn until one is good enough, and keeps the best. A short trial flatters the second, which
 * is the simpler, and tells little where both are slow. In those cases it is prolonged.
 */
function bestOf(
  owner: Workspace,
  candidates: readonly Candidate[],
  goodEnough: number,
  trialOf: (schur: Preconditioner) => Trial,
): SchurInverse {
  const tried: { schur: SchurInverse; trial: Trial }[] = [];
  const parts = candidates.map(() => owner.fork());
  let best = -1;

  function race(steps: number): number {
    const rates = tried.map(({ trial }) => trial(steps, CLEARLY_GOOD));
    best = rates.indexOf(Math.min(...rates));
    return rates[best];
  }

  try {
    let rate = 1;
    for (const [k, build] of candidates.entries()) {
      const schur = build(parts[k]);
      tried.push({ schur, trial: trialOf(schur.inverse) });
      rate = race(TRIAL_STEPS);
      if (rate <= goodEnough) break;
    }
    if (rate <= (best === 0 ? DOUBTFUL : GOOD_ENOUGH)) return tried[best].schur;
    rate = race(LONG_TRIAL_STEPS);
    return { ...tried[best].schur, rate };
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
    const p = scratch.lanes(C.rows);
    const step = (schur: Preconditioner) => (r: number, q: number) => {
      // q = S̃Ŝ⁻¹r
      schur.solve(r, p);
      addB(owner, blocks, force, 0, 1, p);
      cycle.solve(force, flow);
      multiply(owner, q, 0, 1, C, p);
      addBt(owner, blocks, q, q, flow);
    };
    return bestOf(owner, candidates, goodEnough, (schur) => startTrial(scratch, C.rows, step(schur), s));
  });
}
