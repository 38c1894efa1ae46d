import type { LaneSolver } from "./inverse";
import { type Workspace, wasm } from "./module";
import { multiply, type SingleMatrix } from "./single/matrix";

/**
 * Tries an approximate inverse P on random errors of size 1. Returns the size of the largest error after each of
 * `steps` steps e ← e − PAe. It is NaN after an overflow.
 */
export function errorsLeft(work: Workspace, A: SingleMatrix, P: LaneSolver, steps: number): number[] {
  return work.withScratch((scratch) => {
    const [error, residual, correction] = [0, 1, 2].map(() => scratch.lanes(A.rows));
    work.run("randomize", A.rows, 8 * A.rows, error);
    return Array.from({ length: steps }, () => {
      multiply(work, residual, 0, 1, A, error);
      P.solve(residual, correction);
      return wasm.exports.subtractAndMeasure(A.rows, correction, error);
    });
  });
}
