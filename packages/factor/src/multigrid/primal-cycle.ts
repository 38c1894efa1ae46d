// The cycle for G: scalar if G has no point blocks, or is close to copies of one matrix; otherwise one on point blocks.

import { multiply, type Workspace } from "@spal/kernels/wasm";
import { addLanes, type Preconditioner } from "../preconditioner/preconditioner";
import { coarsestSolver } from "./coarsest";
import { vCycle } from "./cycle";
import { pointBlockCycle } from "./point-block-cycle";
import type { PrimalBlock, VectorField } from "./primal-block";
import { findCoordinates, rigidBodySpace } from "./rigid-body";
import { LARGE_AGGREGATES, MOST_NEAR_NULL } from "./tuning";

/** Two cycles for the mean of the components, with the residual of G between them, which brings in their coupling. */
function averagedCycle(owner: Workspace, { G, F, smooth, copies }: PrimalBlock, coarsestSize: number): Preconditioner {
  const cycle = vCycle(owner, { A: F, smooth }, copies, coarsestSize);
  const [r, d] = [owner.lanes(G.rows), owner.lanes(G.rows)];
  return {
    solve(b: number, x: number): void {
      cycle.solve(b, x);
      multiply(owner, r, b, -1, G, x);
      cycle.solve(r, d);
      addLanes(owner, G.rows, x, x, 1, d);
    },
  };
}

function coupledCycle(
  owner: Workspace,
  primal: PrimalBlock,
  vector: VectorField,
  coarsestSize: number,
): Preconditioner | undefined {
  const { G, F, smooth, copies } = primal;
  return owner.withScratch((scratch) => {
    // An aggregate has up to six unknowns here, and one in the scalar cycle.
    const scalar = vCycle(
      scratch,
      { A: F, smooth, aggregation: LARGE_AGGREGATES },
      copies,
      coarsestSize / MOST_NEAR_NULL,
    );
    const coordinates = (): number => vector.coordinates ?? findCoordinates(scratch, G, vector.constant, scalar);
    const nearNull = vector.nearNull ?? rigidBodySpace(scratch, G.rows, copies, vector.constant, coordinates());
    return pointBlockCycle(owner, G, nearNull, scalar.aggregates ?? [], coarsestSize);
  });
}

/** The cycle for the mean of the components also serves where the one on point blocks is not sound. */
export function primalCycle(owner: Workspace, primal: PrimalBlock, coarsestSize: number): Preconditioner {
  const { G, smooth, components, copies, vector } = primal;
  if (vector === undefined) return vCycle(owner, { A: G, smooth, components }, copies, coarsestSize);
  let cycle: Preconditioner | undefined;
  if (owner.sum(copies * G.rows) <= coarsestSize) cycle = coarsestSolver(owner, G, 1);
  else if (!vector.similar || vector.nearNull) cycle = coupledCycle(owner, primal, vector, coarsestSize);
  return cycle ?? averagedCycle(owner, primal, coarsestSize);
}
