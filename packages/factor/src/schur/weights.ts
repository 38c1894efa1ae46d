// The diagonal weight W of the commutator. It works best if WBp is a smooth velocity whenever p is a smooth pressure,
// as it is for the inverse of the lumped mass matrix, and if that velocity fades towards a wall. The diagonal of G has
// neither property for elements of higher order, and no mass matrix is given. So W is fitted: take smooth pressures p,
// relax v = Bp on Gv = 0, and let Wv match what is left, by least squares at each node.

import { heap, LANES, type Workspace } from "@spal/kernels/wasm";
import { IncompleteFactors } from "../incomplete-lu/factors";
import type { PrimalBlock } from "../multigrid/primal-block";
import { wasm } from "../preconditioner/module";
import { type Preconditioner, randomLanes, relax } from "../preconditioner/preconditioner";
import { typicalSize } from "../preconditioner/scaling";
import { addB, type SaddleBlocks } from "./blocks";
import { laplacian } from "./laplacian";
import { DAMPING, LEAST_WEIGHT, MOST_WEIGHT, PRESSURE_STEPS, VELOCITY_STEPS, WEIGHT_SAMPLES } from "./tuning";

/** Four smooth pressures, one in each lane. */
function smoothPressures(scratch: Workspace, blocks: SaddleBlocks): number {
  const L = laplacian(scratch, blocks);
  const pressures = randomLanes(scratch, L.rows);
  relax(scratch, L, IncompleteFactors.smoother(scratch, L), pressures, PRESSURE_STEPS);
  return pressures;
}

/** Damped Jacobi for F, whose diagonal is about ±1. */
function jacobi(scratch: Workspace, { F: { rows: nodes }, diagonal }: PrimalBlock): Preconditioner {
  const damping = scratch.copy(heap.f32(diagonal, nodes).map((entry) => DAMPING * Math.sign(entry)));
  return { solve: (b, x) => scratch.run(wasm.kernels.weighLanes, nodes, nodes, damping, b, x) };
}

/** The address of an f32 weight for each primal node. A typical one is 1. */
export function fitWeights(owner: Workspace, blocks: SaddleBlocks): number {
  const { F, copies } = blocks.primal;
  const nodes = F.rows;
  const weights = owner.zeros(4 * nodes);
  owner.withScratch((scratch) => {
    const [pressures, smoother] = [smoothPressures(scratch, blocks), jacobi(scratch, blocks.primal)];
    const [rough, relaxed] = [scratch.allocate(16 * nodes), scratch.allocate(16 * nodes)];
    const squares = scratch.zeros(4 * nodes);
    for (let lane = 0; lane < Math.max(WEIGHT_SAMPLES / copies, 2); lane++) {
      addB(scratch, blocks, rough, 0, 1, pressures + 4 * lane);
      heap.i32(relaxed, LANES * nodes).set(heap.i32(rough, LANES * nodes));
      relax(scratch, F, smoother, relaxed, VELOCITY_STEPS);
      scratch.run(wasm.kernels.addLaneProducts, nodes, 2 * nodes, rough, relaxed, weights);
      scratch.run(wasm.kernels.addLaneProducts, nodes, 2 * nodes, rough, rough, squares);
    }
    scratch.run(wasm.kernels.fitRatios, nodes, 3 * nodes, squares, LEAST_WEIGHT, MOST_WEIGHT, weights);
    const typical = owner.max(typicalSize(heap.f32(weights, nodes)));
    scratch.run(wasm.kernels.normalizeWeights, nodes, nodes, typical, weights);
  });
  return weights;
}
