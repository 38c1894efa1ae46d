// The near-null vectors of elasticity, and of a viscous stress, are the translations and the rotations eₖ × X of the
// coordinates X. The matrix gives X away. The energies of the three rotations add up to XᵀHX, where H has the point
// blocks tr(Gᵢⱼ)I − Gᵢⱼᵀ, and that vanishes only where X is a multiple of the true coordinates plus a constant. So one test
// vector, relaxed on HX = 0, yields all the rotations. H is close to a Laplacian, and the cycle for tr(G) removes every
// other part of the vector step by step. What stays is right wherever a body can turn at little cost.

import { type Float32Matrix, LANES, type Workspace } from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import { addLanes, dotLanes, type Preconditioner, randomLanes } from "../preconditioner/preconditioner";
import { COORDINATE_STEPS } from "./tuning";

/** Vectors of lanes, one after another: three or six. Some may be zero. */
export interface NearNullSpace {
  readonly count: number;
  readonly vectors: number;
}

export function allocateNearNullSpace(owner: Workspace, nodes: number, vectors: number): NearNullSpace {
  const count = 3 * Math.ceil(vectors / 3);
  return { count, vectors: owner.lanes(count * nodes) };
}

/** Conjugate gradient steps on HX = 0. */
function relaxCoordinates(work: Workspace, G: Float32Matrix, cycle: Preconditioner, X: number, steps: number): void {
  const { rows } = G;
  const multiplyH = (out: number, x: number): void =>
    work.run(wasm.kernels.multiplyRotated, rows, 4 * G.entries, G.table, G.ghosts?.extend(x, 4 * LANES) ?? x, out);
  work.withScratch((scratch) => {
    const [r, z, p, q] = [0, 1, 2, 3].map(() => scratch.lanes(rows));
    multiplyH(r, X);
    for (let step = 0, lastRho = Infinity; step < steps; step++) {
      cycle.solve(r, z);
      const rho = dotLanes(work, rows, r, z);
      addLanes(work, rows, p, z, rho / lastRho, p);
      multiplyH(q, p);
      const alpha = rho / dotLanes(work, rows, p, q);
      if (!Number.isFinite(alpha)) return;
      addLanes(work, rows, X, X, -alpha, p);
      addLanes(work, rows, r, r, -alpha, q);
      lastRho = rho;
    }
  });
}

/** Coordinates for the rotations of G, up to a factor and a shift that vary slowly. `cycle` is for the traces of G. */
export function findCoordinates(owner: Workspace, G: Float32Matrix, free: number, cycle: Preconditioner): number {
  const X = owner.lanes(G.rows);
  owner.withScratch((scratch) => {
    const noise = randomLanes(scratch, G.rows);
    owner.run(wasm.kernels.maskLanes, G.rows, G.rows, free, noise);
    cycle.solve(noise, X);
  });
  for (const steps of COORDINATE_STEPS) relaxCoordinates(owner, G, cycle, X, steps);
  return X;
}

/** `constant` is the translation by (1, 1, 1), with a zero in each lane that is not free to move. */
export function rigidBodySpace(
  owner: Workspace,
  nodes: number,
  dimension: number,
  constant: number,
  X: number,
): NearNullSpace {
  const space = allocateNearNullSpace(owner, nodes, (dimension * (dimension + 1)) / 2);
  owner.run(wasm.kernels.rigidBodyModes, nodes, 20 * nodes, nodes, dimension, constant, X, space.vectors);
  return space;
}
