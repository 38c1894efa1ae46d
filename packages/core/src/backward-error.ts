// How well each row of Kz = b is solved, on that row's own scale. ‖r‖/‖b‖ does not show that: penalty rows of 1e30 make
// up all of ‖b‖, and rows in small units hardly count.
import { portable, type Vector } from "@spal/kernels";
import { largestEntry, largestRatio, takeMagnitudes } from "@spal/kernels/wasm";
import type { Iteration } from "./iteration";

/**
 * Where the solution is exactly zero, a row's terms are all noise, and so is its backward error. A row therefore counts
 * as at least this fraction of its size, as in Arioli, Demmel and Duff (1989).
 */
const FLOOR = 1e-5;
/** Below this, no row is of that kind, and the products that find the sizes are saved. */
const NO_NOISE = 1e-6;

/** |K||v|, after `fill` has set |v|. */
function magnitudes({ space, loaded }: Iteration, fill: (v: Vector) => void): Float64Array {
  const vectors: Vector[] = [];
  try {
    vectors.push(space.vector());
    vectors.push(space.vector());
    const [v, product] = vectors;
    fill(v);
    loaded.applyMagnitudes(v, product);
    return product.toArray();
  } finally {
    space.release(...vectors);
  }
}

/**
 * The size of each row: its terms if every unknown were as large as the largest in its block. An x that is nothing but
 * noise, as in a fluid at rest, counts as large as it would have to be to matter in the first block row.
 */
export function rowSizes(iteration: Iteration): Float64Array {
  const { space, loaded, z, b } = iteration;
  const { n } = loaded.system;
  const [ofX, ofY] = [[0, n], [n]].map(([start, end]) => {
    const largest = space.maxOverPeers(largestEntry(z, start, end));
    return magnitudes(iteration, (v) => v.view().fill(largest, start, end));
  });
  const rhs = b.view();
  let [sumOfLogs, product, count] = [0, 1, 0];
  for (let i = 0; i < n; i++) {
    if (!(ofX[i] > 0)) continue;
    const factor = 1 + (ofY[i] + Math.abs(rhs[i])) / ofX[i];
    // A logarithm is slow, so one is taken only when the product would overflow.
    if (product * factor < Infinity) product *= factor;
    else [sumOfLogs, product] = [sumOfLogs + portable.log(product), factor];
    count++;
  }
  sumOfLogs += portable.log(product);
  const lift = portable.exp(space.sumOverPeers(sumOfLogs) / (space.sumOverPeers(count) || 1));
  for (let i = 0; i < ofX.length; i++) ofX[i] = (i < n ? 1 : lift) * ofX[i] + ofY[i] + Math.abs(rhs[i]);
  return ofX;
}

/** |K||z| + |b|, on the spot unless the iteration keeps it. */
export function rowTerms(iteration: Iteration): Float64Array {
  const { z, b, terms: known } = iteration;
  if (known !== undefined) return known.view();
  const terms = magnitudes(iteration, (v) => takeMagnitudes(v, z));
  const rhs = b.view();
  for (let i = 0; i < rhs.length; i++) terms[i] += Math.abs(rhs[i]);
  return terms;
}

export interface RowErrors {
  /** The componentwise backward error of Oettli and Prager (1964): the largest |rᵢ| / (|K||z| + |b|)ᵢ. */
  readonly strict: number;
  /** The same, but for rows whose terms are noise. */
  backward(): number;
  /** At least the largest |rᵢ| / sizeᵢ, and just that if it is above `level`. Near 1, a row is not solved at all. */
  bySize(level: number): number;
}

/** For an iteration whose residual is up to date. */
export function rowErrors(iteration: Iteration): RowErrors {
  const computed = iteration.terms ? undefined : rowTerms(iteration);
  // A row without terms has no residual either.
  const beside = (sizes: Vector | Float64Array): number =>
    iteration.space.maxOverPeers(largestRatio(iteration.r, sizes));
  const strict = beside(computed ?? (iteration.terms as Vector));
  let sizes: Float64Array | undefined;
  const withFloor = (floor: number): number => {
    sizes ??= rowSizes(iteration);
    const own = computed ?? rowTerms(iteration);
    const floored = new Float64Array(own.length);
    for (let i = 0; i < own.length; i++) floored[i] = Math.max(own[i], floor * sizes[i]);
    return beside(floored);
  };
  return {
    strict,
    backward: () => (strict <= NO_NOISE ? strict : withFloor(FLOOR)),
    bySize: (level) => (strict <= level ? strict : withFloor(1)),
  };
}
