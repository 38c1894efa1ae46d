// Tests for a matrix that is singular to working precision. Each compares a product with the size that it would
// have without cancellation, so none depends on how the matrix is scaled.
import { op, type Vector } from "@spal/kernels";
import { placeBlocks } from "@spal/kernels/wasm";
import type { LoadedSystem } from "./loaded-system";

/** A product that cancels to this fraction of its terms is taken for zero. */
export const CANCELLED = 1e-12;

/** An estimate of ‖ |K||v| ‖ from one product: scrambling the signs and sizes of v removes the cancellation. */
export function uncancelledNorm({ space, K }: LoadedSystem, v: Vector): number {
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
export function cancellation(loaded: LoadedSystem, d: Vector): number {
  const { space, K } = loaded;
  const Kd = space.vector();
  const norm = space.norm(Kd, space.run(op.product(Kd, K, d), op.dot(Kd, Kd))[0]);
  space.release(Kd);
  return norm / uncancelledNorm(loaded, d);
}

/** Whether Kᵀr = 0. Then r is the least residual that any z has. */
export function isLeastResidual({ system, space }: LoadedSystem, r: Vector): boolean {
  if (system.matrixFree) return false;
  const K = placeBlocks(system.grid);
  const entries = r.view();
  const ownTerms = new Float64Array(Math.max(...K.map(({ left, columns }) => left + columns)));
  let largestTerm = 0;
  for (const { top, left, rows, rowStart, column, value } of K) {
    for (let i = 0; i < rows; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const term = value[k] * entries[top + i];
        ownTerms[left + column[k]] += term;
        largestTerm = Math.max(largestTerm, Math.abs(term));
      }
    }
  }
  const product = system.distribution?.sumAtOwners(ownTerms) ?? ownTerms;
  const negligible = CANCELLED * space.maxOverPeers(largestTerm);
  return space.sumOverPeers(Number(!product.every((entry) => Math.abs(entry) < negligible))) === 0;
}
