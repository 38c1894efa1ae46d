// What can be shown about a symmetric matrix from an inexact factor of it. Nothing here trusts the factor: each test
// runs iterative refinement on Av = 0 from a random v, and looks at what is left.
import type { Factorization } from "@spal/factor";
import type { CsrMatrix } from "@spal/kernels";
import { randomVector } from "../random";

/** v ↦ Av. */
export type Product = (v: Float64Array) => Float64Array;

/** A random v has less than this of a given direction about this rarely. */
const VANISHED = 1e-8;
/** Refinement that keeps more than this of its vector in a step has stalled. */
const STALLED = 0.7;

export function largest(v: Float64Array): number {
  let most = 0;
  for (let i = 0; i < v.length; i++) most = Math.max(most, Math.abs(v[i]));
  return most;
}

/** v ← v − F⁻¹Av, `steps` times. It keeps the part of v in the null space of A. */
export function refineToNull(
  F: Pick<Factorization, "solve">,
  A: Product,
  v: Float64Array,
  steps: number,
): Float64Array {
  for (let step = 0; step < steps; step++) {
    const residual = A(v);
    if (!Number.isFinite(largest(residual))) return v.fill(Infinity);
    const correction = F.solve(residual);
    for (let i = 0; i < v.length; i++) v[i] -= correction[i];
  }
  return v;
}

/**
 * The vector at which refinement stalls, or nothing if it goes to zero. Then ρ(I − F⁻¹A) < 1, so no matrix between F
 * and A is singular, and no eigenvalue changes sign on the way: A has the inertia of F.
 */
export function survivor(F: Pick<Factorization, "solve">, A: Product, size: number): Float64Array | undefined {
  const v = randomVector(size);
  // The first step may raise the norm, since I − F⁻¹A is not symmetric.
  for (let before = Infinity; ; ) {
    const after = largest(refineToNull(F, A, v, 1));
    if (after <= VANISHED) return undefined;
    if (!(after < STALLED * before)) return v;
    before = after;
  }
}

/** What may be left of a row of Av, relative to the entries of A in it and to the largest entry of v. */
const ROUNDING = 256 * Number.EPSILON;
/** An entry of a null vector that is smaller than this, beside the largest, is taken for an error. */
const NOISE = 1e-6;

/**
 * Whether Av = 0 within the rounding of A's entries, for each of some random vectors from one subspace. A small norm
 * is not enough: tiny entries give that too, though they are exact, and so do constraints that differ by 1e-8. The
 * rows must cancel without help from the entries that are noise in every vector.
 */
export function areNullVectors(
  { rows, rowStart, column, value }: CsrMatrix,
  vectors: readonly Float64Array[],
): boolean {
  const sizes = vectors.map(largest);
  if (!sizes.every(Number.isFinite)) return false;
  const counts = vectors[0].map((_, j) => Number(vectors.some((v, which) => Math.abs(v[j]) > NOISE * sizes[which])));
  return vectors.every((v, which) => {
    for (let i = 0; i < rows; i++) {
      let [sum, terms] = [0, 0];
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const entry = counts[column[k]] * value[k];
        sum += entry * v[column[k]];
        terms += Math.abs(entry);
      }
      if (Math.abs(sum) > ROUNDING * terms * sizes[which]) return false;
    }
    return true;
  });
}

/** Two, so that an entry which is small in one by chance is not taken for noise. */
export function randomStarts(size: number): Float64Array[] {
  const both = randomVector(2 * size);
  return [both.subarray(0, size), both.subarray(size)];
}
