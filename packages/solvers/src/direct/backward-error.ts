// The componentwise backward error of Oettli and Prager (1964): each row's residual beside the terms of that row, with
// a floor under the tiny unknowns as in Arioli, Demmel and Duff (1989). It does not depend on how the rows are scaled.
import type { Iteration } from "@spal/core";
import type { Vector } from "@spal/kernels";
import { heapOperator, placeBlocks } from "@spal/kernels/wasm";

/** An unknown counts as at least this fraction of the largest in its block, so that exact zeros ask for nothing. */
const FLOOR = 1e-5;

/** terms = |K|·sizes. */
export type Magnitudes = (iteration: Iteration, sizes: Vector, terms: Vector) => void;

/** From the copy of K that a factor is made from. */
export const magnitudesOnHeap: Magnitudes = ({ resident, space }, sizes, terms) =>
  heapOperator(space, resident.heapMatrix, { absolute: true }).apply(sizes, terms);

/**
 * From the caller's blocks. A row's sum ends once it shows that the row's error is at most `negligible`, which
 * for a converged iterate is mostly after one term. Errors beyond that are exact, and with 0 so is every sum.
 */
export function magnitudesInPlace(negligible: number): Magnitudes {
  return ({ resident, r }, sizes, terms) => {
    const [residual, x, sums] = [r.view(), sizes.view(), terms.view().fill(0)];
    for (const { top, left, rows, rowStart, column, value } of placeBlocks(resident.system.grid)) {
      for (let i = 0; i < rows; i++) {
        const enough = Math.abs(residual[top + i]) / negligible;
        let sum = sums[top + i];
        for (let k = rowStart[i], end = rowStart[i + 1]; k < end && !(sum >= enough); k++) {
          sum += Math.abs(value[k]) * x[left + column[k]];
        }
        sums[top + i] = sum;
      }
    }
  };
}

/** Sets `weight` to the reciprocal of each row's terms, |K||z| + |b|, and returns the largest weighted residual. */
export function backwardError(iteration: Iteration, magnitudes: Magnitudes, sizes: Vector, weight: Vector): number {
  const { resident, z, r, b } = iteration;
  const { n, size } = resident.system;
  const [unknowns, floored] = [z.view(), sizes.view()];
  for (const [start, end] of [
    [0, n],
    [n, size],
  ]) {
    let largest = 0;
    for (let i = start; i < end; i++) largest = Math.max(largest, Math.abs(unknowns[i]));
    for (let i = start; i < end; i++) floored[i] = Math.abs(unknowns[i]) + FLOOR * largest;
  }
  magnitudes(iteration, sizes, weight);
  const [weights, residual, rhs] = [weight.view(), r.view(), b.view()];
  let error = 0;
  for (let i = 0; i < size; i++) {
    const reciprocal = 1 / (weights[i] + Math.abs(rhs[i]));
    // A row without terms has no residual either.
    weights[i] = reciprocal < Infinity ? reciprocal : 0;
    error = Math.max(error, weights[i] * Math.abs(residual[i]));
  }
  return error;
}

/** Whether the backward error of some row is above `limit`. It needs no copy of K. */
export function hasRowAbove(iteration: Iteration, limit: number): boolean {
  const { space } = iteration;
  const [sizes, weight] = [space.vector(), space.vector()];
  const error = backwardError(iteration, magnitudesInPlace(limit / 2), sizes, weight);
  space.release(sizes, weight);
  return error > limit;
}
