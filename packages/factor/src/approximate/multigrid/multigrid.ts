import { type CsrMatrix, check } from "@spal/kernels";
import type { HeapMatrix } from "@spal/kernels/wasm";
import type { ApproximationOptions } from "../input";
import { type ApproximateInverse, approximate } from "../inverse";
import { extractBlock } from "../single/extract";
import { createField, findRepetition } from "../single/field";
import { scaled, scaledConstant, unitScaling } from "../single/scaling";
import { COARSEST_SIZE, vCycle } from "./cycle";

export interface MultigridOptions extends ApproximationOptions {
  /** A level with at most this many rows is factored, not coarsened. Default 1500. */
  coarsestSize?: number;
}

export const readCoarsestSize = ({ coarsestSize = COARSEST_SIZE }: MultigridOptions): number =>
  check.integer("coarsestSize", coarsestSize, 1);

/** One V-cycle of smoothed aggregation, for a matrix like that of a diffusion, with or without convection. */
export function multigridInverse(A: CsrMatrix | HeapMatrix, options: MultigridOptions = {}): ApproximateInverse {
  return approximate(A, options, ["coarsestSize"], (owner, source) => {
    const { rows } = source;
    const coarsestSize = readCoarsestSize(options);
    const scaling = unitScaling(owner, source, rows, options.shift);
    const matrix = scaled(owner, source, scaling);
    const field = createField(owner, 0, rows, findRepetition(source, rows, scaling.shift));
    const grid = {
      A: extractBlock(owner, matrix, { field, by: "node" }),
      smooth: scaledConstant(field, scaling.scale),
    };
    const cycle = vCycle(owner, grid, field.copies, coarsestSize);
    return { fields: [field], scale: matrix.rowScale, solve: ([b], [x]) => cycle.solve(b, x) };
  });
}
