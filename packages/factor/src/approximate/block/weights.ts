// The diagonal weight W of the commutator. It works best if WBp is a smooth velocity whenever p is a smooth pressure,
// as it is for the inverse of the lumped mass matrix, and if that velocity fades towards a wall. The diagonal of G has
// neither property for elements of higher order, and no mass matrix is given. So W is fitted: take smooth pressures p,
// relax v = Bp on Gv = 0, and let Wv match what is left, by least squares at each node.
import { heap } from "@spal/kernels/wasm";
import { IncompleteFactors } from "../incomplete/factors";
import type { LaneSolver } from "../inverse";
import type { Workspace } from "../module";
import { LANES } from "../single/field";
import type { SingleMatrix } from "../single/matrix";
import { scaledDiagonal, typicalSize } from "../single/scaling";
import { relax } from "../trial";
import type { ScaledBlocks } from "./blocks";
import { laplacian } from "./laplacian";

/** Steps of incomplete LU that make a random pressure smooth. */
const PRESSURE_STEPS = 8;
/** Steps of damped Jacobi on a velocity. Unlike incomplete LU, it does not move the velocity along the numbering. */
const VELOCITY_STEPS = 3;
const DAMPING = 0.7;
/** The samples that a node needs. Each pressure gives one for each copy. */
const SAMPLES = 4;
/** The range of a weight. Where G is nearly diagonal nothing is left of v, and all weights end up equal. */
const [LEAST, MOST] = [0.25, 4];

/** Four smooth pressures, one in each lane. */
function smoothPressures(scratch: Workspace, blocks: ScaledBlocks, Bt: SingleMatrix): number {
  const L = laplacian(scratch, blocks, Bt);
  const pressures = scratch.randomLanes(L.rows);
  relax(scratch, L, IncompleteFactors.smoother(scratch, L), pressures, PRESSURE_STEPS);
  return pressures;
}

/** Damped Jacobi for G, whose diagonal is ±1. */
function jacobi(scratch: Workspace, { primal, scaling }: ScaledBlocks): LaneSolver {
  const { nodes } = primal;
  const damping = scaledDiagonal(scratch, primal, scaling, DAMPING);
  return { solve: (b, x) => scratch.run("weighLanes", nodes, nodes, damping, b, x) };
}

/** The address of an f32 weight for each primal node. A typical one is 1. */
export function fitWeights(owner: Workspace, blocks: ScaledBlocks, Bt: SingleMatrix): number {
  const { nodes, copies } = blocks.primal;
  const weights = owner.zeros(4 * nodes);
  owner.withScratch((scratch) => {
    const [pressures, smoother] = [smoothPressures(scratch, blocks, Bt), jacobi(scratch, blocks)];
    const [rough, relaxed] = [scratch.allocate(16 * nodes), scratch.allocate(16 * nodes)];
    const squares = scratch.zeros(4 * nodes);
    for (let lane = 0; lane < Math.max(SAMPLES / copies, 2); lane++) {
      blocks.addB(rough, 0, 1, pressures + 4 * lane);
      heap.i32(relaxed, LANES * nodes).set(heap.i32(rough, LANES * nodes));
      relax(scratch, blocks.G, smoother, relaxed, VELOCITY_STEPS);
      scratch.run("addLaneProducts", nodes, 2 * nodes, rough, relaxed, weights);
      scratch.run("addLaneProducts", nodes, 2 * nodes, rough, rough, squares);
    }
    scratch.run("fitRatios", nodes, 3 * nodes, squares, LEAST, MOST, weights);
    scratch.run("normalizeWeights", nodes, nodes, typicalSize(heap.f32(weights, nodes)), weights);
  });
  return weights;
}
