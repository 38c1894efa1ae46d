import { check } from "@spal/kernels";
import type { ApproximationOptions } from "../input";
import { type ApproximateInverse, approximate } from "../inverse";
import { extractBlock } from "../single/extract";
import { createField } from "../single/field";
import { findRepetition } from "../single/repetition";
import { scaledConstant, unitScaling } from "../single/scaling";
import type { SparseInput } from "../source";
import { COARSEST_SIZE, vCycle } from "./cycle";

export interface MultigridOptions extends ApproximationOptions {
  /** A level with at most this many rows is factored, not coarsened. Default 1500. */
  coarsestSize?: number;
}

export const readCoarsestSize = ({ coarsestSize = COARSEST_SIZE }: MultigridOptions): number =>
  check.integer("coarsestSize", coarsestSize, 1);

/** One V-cycle of smoothed aggregation, for a matrix like that of a diffusion, with or without convection. */
export function multigridInverse(A: SparseInput, options: MultigridOptions = {}): ApproximateInverse {
  return approximate(A, options, ["coarsestSize"], (owner, source) => {
    const { rows } = source;
    const coarsestSize = readCoarsestSize(options);
    const matrix = unitScaling(source, rows, options.shift);
    const field = createField(owner, 0, rows, findRepetition(matrix, rows));
    const grid = {
      A: extractBlock(owner, matrix, { field, by: "node" }),
      smooth: scaledConstant(field, matrix.scale),
    };
    const cycle = vCycle(owner, grid, field.copies, coarsestSize);
    return { fields: [field], scale: matrix.scale, solve: ([b], [x]) => cycle.solve(b, x) };
  });
}
