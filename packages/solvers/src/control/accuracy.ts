// The componentwise backward error of Oettli and Prager (1964): each row's residual beside the terms of that row, with
// a floor under the tiny unknowns as in Arioli, Demmel and Duff (1989). It does not depend on how the rows are scaled.
import type { Iteration } from "@spal/core";
import type { Operator, Vector } from "@spal/kernels";

/** An unknown counts as at least this fraction of the largest in its block, so that exact zeros ask for nothing. */
const FLOOR = 1e-5;

/**
 * Sets `weight` to the reciprocal of each row's terms, |K||z| + |b|, and returns the largest weighted residual.
 * `magnitudes` multiplies by |K|.
 */
export function backwardError(iteration: Iteration, magnitudes: Operator, sizes: Vector, weight: Vector): number {
  const { loaded, z, r, b } = iteration;
  const { n, size } = loaded.system;
  const [unknowns, floored] = [z.view(), sizes.view()];
  for (const [start, end] of [
    [0, n],
    [n, size],
  ]) {
    let largest = 0;
    for (let i = start; i < end; i++) largest = Math.max(largest, Math.abs(unknowns[i]));
    for (let i = start; i < end; i++) floored[i] = Math.abs(unknowns[i]) + FLOOR * largest;
  }
  magnitudes.apply(sizes, weight);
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
