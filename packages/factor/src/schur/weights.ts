// The diagonal weight W of the commutator. It works best if WBp is a smooth velocity whenever p is a smooth pressure,
// as it is for the inverse of the lumped mass matrix, and if that velocity fades towards a wall. The diagonal of G has
// neither property for elements of higher order, and no mass matrix is given. So W is fitted: take smooth pressures p,
// relax v = Bp on Gv = 0, and let Wv match what is left, by least squares at each node.

import { type Float32Matrix, heap, LANES, type Workspace } from "@spal/kernels/wasm";
import { IncompleteFactors } from "../incomplete-lu/factors";
import { wasm } from "../preconditioner/module";
import { type Preconditioner, randomLanes, relax } from "../preconditioner/preconditioner";
import { scaledDiagonal, typicalSize } from "../preconditioner/scaling";
import type { ScaledBlocks } from "./blocks";
import { laplacian } from "./laplacian";
import { DAMPING, LEAST_WEIGHT, MOST_WEIGHT, PRESSURE_STEPS, VELOCITY_STEPS, WEIGHT_SAMPLES } from "./tuning";

/** Four smooth pressures, one in each lane. */
function smoothPressures(scratch: Workspace, blocks: ScaledBlocks, Bt: Float32Matrix): number {
  const L = laplacian(scratch, blocks, Bt);
  const pressures = randomLanes(scratch, L.rows);
  relax(scratch, L, IncompleteFactors.smoother(scratch, L), pressures, PRESSURE_STEPS);
  return pressures;
}

/** Damped Jacobi for G, whose diagonal is ±1. */
function jacobi(scratch: Workspace, { primal, scaling }: ScaledBlocks): Preconditioner {
  const { nodes } = primal;
  const damping = scaledDiagonal(scratch, primal, scaling, DAMPING);
  return { solve: (b, x) => scratch.run(wasm.kernels.weighLanes, nodes, nodes, damping, b, x) };
}

/** The address of an f32 weight for each primal node. A typical one is 1. */
export function fitWeights(owner: Workspace, blocks: ScaledBlocks, Bt: Float32Matrix): number {
  const { nodes, copies } = blocks.primal;
  const weights = owner.zeros(4 * nodes);
  owner.withScratch((scratch) => {
    const [pressures, smoother] = [smoothPressures(scratch, blocks, Bt), jacobi(scratch, blocks)];
    const [rough, relaxed] = [scratch.allocate(16 * nodes), scratch.allocate(16 * nodes)];
    const squares = scratch.zeros(4 * nodes);
    for (let lane = 0; lane < Math.max(WEIGHT_SAMPLES / copies, 2); lane++) {
      blocks.addB(rough, 0, 1, pressures + 4 * lane);
      heap.i32(relaxed, LANES * nodes).set(heap.i32(rough, LANES * nodes));
      relax(scratch, blocks.G, smoother, relaxed, VELOCITY_STEPS);
      scratch.run(wasm.kernels.addLaneProducts, nodes, 2 * nodes, rough, relaxed, weights);
      scratch.run(wasm.kernels.addLaneProducts, nodes, 2 * nodes, rough, rough, squares);
    }
    scratch.run(wasm.kernels.fitRatios, nodes, 3 * nodes, squares, LEAST_WEIGHT, MOST_WEIGHT, weights);
    scratch.run(wasm.kernels.normalizeWeights, nodes, nodes, typicalSize(heap.f32(weights, nodes)), weights);
  });
  return weights;
}
