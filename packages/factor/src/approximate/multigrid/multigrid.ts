import { check } from "@spal/kernels";
import type { ApproximationOptions } from "../input";
import { type ApproximateInverse, approximate } from "../inverse";
import { extractBlock } from "../single/extract";
import { primalField } from "../single/field";
import type { Approximable } from "../stored/with-parts";
import { COARSEST_SIZE } from "./cycle";
import { primalCycle } from "./primal";

export interface MultigridOptions extends ApproximationOptions {
  /** A level with at most this many rows is factored, not coarsened. Default 1500. */
  coarsestSize?: number;
}

export const readCoarsestSize = ({ coarsestSize = COARSEST_SIZE }: MultigridOptions): number =>
  check.integer("coarsestSize", coarsestSize, 1);

/** One V-cycle of smoothed aggregation, for a matrix like that of a diffusion, with or without convection. */
export function multigridInverse(A: Approximable, options: MultigridOptions = {}): ApproximateInverse {
  return approximate(A, options, ["coarsestSize"], (owner, matrix) => {
    const coarsestSize = readCoarsestSize(options);
    const field = primalField(owner, matrix);
    const G = extractBlock(owner, matrix, { field, by: "node" });
    const cycle = primalCycle(owner, G, field, matrix.scale, coarsestSize);
    return { fields: [field], solve: ([b], [x]) => cycle.solve(b, x) };
  });
}
