import { type ResidentSystem, readWeight, type Weight } from "@spal/core";
import { CsrMatrix, op } from "@spal/kernels";

/**
 * The size of the Schur complement C + BᵀG⁻¹B relative to Q, from two products with random vectors.
 * It scales with K, as ω must.
 */
export function schurScale({ system, space, K }: ResidentSystem, Q: Weight | undefined): number {
  const { n, m } = system;
  const weight = readWeight(Q, m);
  const probe = space.vector();
  const product = space.vector();
  /** The typical sizes of the primal and multiplier rows of K, within the columns from `start` to `end`. */
  const rowSizes = (start: number, end: number): number[] => {
    probe.randomize(1).view().fill(0, 0, start).fill(0, end);
    space.run(op.product(product, K, probe));
    return [product.view().subarray(0, n), product.view().subarray(n)].map((part) => Math.sqrt(3) * typicalSize(part));
  };
  const [g, b] = rowSizes(0, n);
  const [, c] = rowSizes(n, n + m);
  space.release(probe, product);
  const schur = c + (g > 0 ? b * (b / g) : b) || g || 1;
  return schur / (typicalSize(weight instanceof CsrMatrix ? weight.diagonal() : weight) || 1);
}

/** The geometric mean of the nonzero sizes, which the identity rows of boundary conditions hardly move. */
function typicalSize(values: Float64Array): number {
  let sum = 0;
  let count = 0;
  for (const value of values) {
    if (value === 0 || !Number.isFinite(value)) continue;
    sum += Math.log(Math.abs(value));
    count++;
  }
  return count === 0 ? 0 : Math.exp(sum / count);
}
