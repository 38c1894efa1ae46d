import { check } from "@spal/kernels";
import type { Approximable, ApproximationOptions } from "../preconditioner/input";
import { type ApproximateInverse, approximate } from "../preconditioner/inverse";
import { checkSmoothVectors, primalBlock, type SmoothVectors } from "./primal-block";
import { primalCycle } from "./primal-cycle";
import { COARSEST_SIZE } from "./tuning";

export interface MultigridOptions extends ApproximationOptions, SmoothVectors {
  /** A level with at most this many rows is factored, not coarsened. Default 1500. */
  coarsestSize?: number;
}

export const MULTIGRID_OPTIONS = ["coarsestSize", "coordinates", "nearNullSpace"];

/** Checks the options for a matrix of this size, and returns the size of the coarsest level. */
export function checkMultigrid(options: MultigridOptions, size: number): number {
  checkSmoothVectors(options, size);
  return check.integer("coarsestSize", options.coarsestSize ?? COARSEST_SIZE, 1);
}

/** One V-cycle of smoothed aggregation, for a matrix like that of a diffusion, a convection or an elastic body. */
export function multigridInverse(A: Approximable, options: MultigridOptions = {}): ApproximateInverse {
  return approximate(A, options, MULTIGRID_OPTIONS, (owner, matrix) => {
    const coarsestSize = checkMultigrid(options, matrix.A.size);
    const { field, primal } = primalBlock(owner, matrix, options);
    return { fields: [field], preconditioner: primalCycle(owner, primal, coarsestSize) };
  });
}
