// Tests for a matrix that is singular to working precision. Each compares a product with the size that it would
// have without cancellation, so none depends on how the matrix is scaled.
import { CsrMatrix, op, type Vector } from "@spal/kernels";
import type { ResidentSystem } from "./resident-system";

/** A product that cancels to this fraction of its terms is taken for zero. */
export const CANCELLED = 1e-12;

/** An estimate of ‖ |K||v| ‖ from one product: scrambling the signs and sizes of v removes the cancellation. */
export function uncancelledNorm({ space, K }: ResidentSystem, v: Vector): number {
  const scrambled = space.vector().randomize(1);
  const product = space.vector();
  const [square] = space.run(
    op.multiply(scrambled, scrambled, v),
    op.product(product, K, scrambled),
    op.dot(product, product),
  );
  // The factors have a mean square of ⅓.
  const norm = Math.sqrt(3) * space.norm(product, square);
  space.release(scrambled, product);
  return norm;
}

/** How far Kd cancels: near 1 for most d, and below CANCELLED for a null vector. NaN for d = 0. */
export function cancellation(resident: ResidentSystem, d: Vector): number {
  const { space, K } = resident;
  const Kd = space.vector();
  const norm = space.norm(Kd, space.run(op.product(Kd, K, d), op.dot(Kd, Kd))[0]);
  space.release(Kd);
  return norm / uncancelledNorm(resident, d);
}

/** Whether Kᵀr = 0. Then r is the least residual that any z has. */
export function isLeastResidual({ system, space }: ResidentSystem, r: Vector): boolean {
  const K = system.join();
  if (!(K instanceof CsrMatrix)) return false;
  const entries = r.view();
  const ownTerms = K.applyTranspose(entries);
  const product = system.distribution?.sumAtOwners(ownTerms) ?? ownTerms;
  let largestTerm = 0;
  for (let i = 0; i < K.rows; i++) {
    for (let k = K.rowStart[i]; k < K.rowStart[i + 1]; k++) {
      largestTerm = Math.max(largestTerm, Math.abs(K.value[k] * entries[i]));
    }
  }
  const negligible = CANCELLED * space.maxOverPeers(largestTerm);
  return space.sumOverPeers(Number(!product.every((entry) => Math.abs(entry) < negligible))) === 0;
}
