import type { LaneSolver } from "./inverse";
import { type Workspace, wasm } from "./module";
import { multiply, type SingleMatrix } from "./single/matrix";

/** Takes `steps` steps e ← e − PAe on a vector of lanes. Returns the largest size after each: NaN after an overflow. */
export function relax(work: Workspace, A: SingleMatrix, P: LaneSolver, error: number, steps: number): number[] {
  return work.withScratch((scratch) => {
    const [residual, correction] = [scratch.lanes(A.rows), scratch.lanes(A.rows)];
    return Array.from({ length: steps }, () => {
      multiply(work, residual, 0, 1, A, error);
      P.solve(residual, correction);
      return wasm.exports.subtractAndMeasure(A.rows, correction, error);
    });
  });
}

/** Tries an approximate inverse P on random errors of size 1. */
export function errorsLeft(work: Workspace, A: SingleMatrix, P: LaneSolver, steps: number): number[] {
  return work.withScratch((scratch) => relax(work, A, P, scratch.randomLanes(A.rows), steps));
}
