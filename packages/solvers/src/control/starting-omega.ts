import { type LoadedSystem, readWeight, type Weight } from "@spal/core";
import { CsrMatrix, op, portable, type VectorSpace } from "@spal/kernels";

/**
 * In a mode with G = g and B = b, M has the eigenvalues of [g b; −b ω]. Once ω is a few times b they are near ω and
 * g + b²/ω, which a larger ω only drives apart.
 */
const MOST_OVER_COUPLING = 4;

/** The size of the Schur complement C + BᵀG⁻¹B relative to Q. It scales with K, as ω must. */
export function schurScale(loaded: LoadedSystem, Q: Weight | undefined): number {
  return measureSizes(loaded, Q).schur;
}

/** Where an automatic ω starts. */
export function startingOmega(loaded: LoadedSystem, Q: Weight | undefined, relativeOmega = 1): number {
  const { schur, coupling } = measureSizes(loaded, Q);
  return Math.min(relativeOmega * schur, MOST_OVER_COUPLING * coupling || Infinity);
}

/** The sizes of the Schur complement and of [−Bᵀ C] relative to Q, from two products with random vectors. */
function measureSizes({ system, space, K }: LoadedSystem, Q: Weight | undefined): { schur: number; coupling: number } {
  const { n, m } = system;
  const weight = readWeight(Q, m);
  const probe = space.vector();
  const product = space.vector();
  /** The typical sizes of the primal and multiplier rows of K, within the columns from `start` to `end`. */
  const rowSizes = (start: number, end: number): number[] => {
    probe.randomize(1).view().fill(0, 0, start).fill(0, end);
    space.run(op.product(product, K, probe));
    return [product.view().subarray(0, n), product.view().subarray(n)].map(
      (part) => Math.sqrt(3) * typicalSize(space, part),
    );
  };
  const [g, b] = rowSizes(0, n);
  const [, c] = rowSizes(n, n + m);
  space.release(probe, product);
  const schur = c + (g > 0 ? b * (b / g) : b) || g || 1;
  const q = typicalSize(space, weight instanceof CsrMatrix ? weight.diagonal() : weight) || 1;
  return { schur: schur / q, coupling: (b + c) / q };
}

/**
 * The geometric mean of the nonzero sizes, which the identity rows of boundary conditions hardly move.
 * It is taken relative to one of them, so that a power of two scales it exactly.
 */
function typicalSize(space: VectorSpace, values: Float64Array): number {
  const unit = space.maxOverPeers(Math.abs(values.find((value) => value !== 0 && Number.isFinite(value)) ?? 0));
  let sum = 0;
  let count = 0;
  for (const value of values) {
    if (value === 0 || !Number.isFinite(value)) continue;
    sum += portable.log(Math.abs(value) / unit);
    count++;
  }
  return unit === 0 ? 0 : unit * portable.exp(space.sumOverPeers(sum) / space.sumOverPeers(count));
}
