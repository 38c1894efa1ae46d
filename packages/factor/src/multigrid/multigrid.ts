import { check } from "@spal/kernels";
import { extractBlock, type Field, type Float32Matrix, type ScaledMatrix, type Workspace } from "@spal/kernels/wasm";
import type { Approximable, ApproximationOptions } from "../preconditioner/input";
import { type ApproximateInverse, approximate } from "../preconditioner/inverse";
import type { Preconditioner } from "../preconditioner/preconditioner";
import { primalField, scaledConstant } from "../preconditioner/scaling";
import { labelComponents } from "./components";
import { vCycle } from "./cycle";
import { COARSEST_SIZE } from "./tuning";

export interface MultigridOptions extends ApproximationOptions {
  /** A level with at most this many rows is factored, not coarsened. Default 1500. */
  coarsestSize?: number;
}

export const readCoarsestSize = ({ coarsestSize = COARSEST_SIZE }: MultigridOptions): number =>
  check.integer("coarsestSize", coarsestSize, 1);

/** The cycle for G, the scaled block of the primal field. */
export function primalCycle(
  owner: Workspace,
  matrix: ScaledMatrix,
  field: Field,
  G: Float32Matrix,
  coarsestSize: number,
): Preconditioner {
  const smooth = scaledConstant(owner, field, matrix.scale);
  const components = labelComponents(owner, G.rows, matrix.A.components);
  return vCycle(owner, { A: G, smooth, components }, field.copies, coarsestSize);
}

/** One V-cycle of smoothed aggregation, for a matrix like that of a diffusion, with or without convection. */
export function multigridInverse(A: Approximable, options: MultigridOptions = {}): ApproximateInverse {
  return approximate(A, options, ["coarsestSize"], (owner, matrix) => {
    const coarsestSize = readCoarsestSize(options);
    const field = primalField(owner, matrix);
    const G = extractBlock(owner, matrix, { field, by: "node" });
    return { fields: [field], preconditioner: primalCycle(owner, matrix, field, G, coarsestSize) };
  });
}
