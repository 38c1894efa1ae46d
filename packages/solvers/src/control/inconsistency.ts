// A system has no solution if some combination w of its rows cancels in K and not in b: Kᵀw = 0 and wᵀb ≠ 0. The
// verdict rests on such a w, which is checked against the entries of K and so owes nothing to the factor that found it.
import type { Iteration } from "@spal/core";
import { ROUNDED } from "@spal/factor";
import type { Vector } from "@spal/kernels";
import { equilibratedSize, type Factored, largestByBlock } from "./factored";
import { findSurvivor, type NullVector, withVectors } from "./null-vectors";
import { ACCURACY, NULL_VECTOR } from "./tuning";

export interface Contradiction {
  /** |wᵀb| over the terms that it is made of: the relative change in the data that would end the contradiction. */
  readonly size: number;
  /** Whether it holds within rounding, and without any row being excused as negligible. */
  readonly certain: boolean;
  /** The rows that take part. */
  readonly rows: number[];
}

/** A w that is only nearly a null vector can feign a small contradiction, but not one of this size. */
const BEYOND_DOUBT = 1e-6;
/** A row with a smaller share of w than this takes no part. */
const LEAST_SHARE = 1e-6;

/** Whether the residual is rounding error beside the largest rows of each block. */
export function isRoundingByBlock({ r, terms }: Iteration, system: Factored): boolean {
  const [residuals, sizes] = [r, terms as Vector].map((v) => largestByBlock(system, v.view()));
  return residuals.every((residual, block) => residual <= NULL_VECTOR.rounding * sizes[block]);
}

/** |wᵀKv|, and the terms that it is made of. */
function pairing({ loaded }: Factored, w: Float64Array, v: Float64Array): { product: number; terms: number } {
  return withVectors(loaded.space, 4, (vector, zero, Kv, terms) => {
    loaded.space.run(loaded.exactResidual(vector.set(v), zero, Kv, terms));
    return weigh(w, Kv.view(), terms.view());
  });
}

function weigh(w: Float64Array, r: Float64Array, terms: Float64Array): { product: number; terms: number } {
  return {
    product: Math.abs(w.reduce((sum, entry, i) => sum + entry * r[i], 0)),
    terms: w.reduce((sum, entry, i) => sum + Math.abs(entry) * terms[i], 0),
  };
}

/**
 * For an iterate of moderate size whose residual has settled, on a K with the null vector `right`. Nothing if b is in the
 * range of K within rounding, and "unproven" if neither can be shown.
 */
export function findContradiction(
  iteration: Iteration,
  system: Factored,
  right: NullVector,
): Contradiction | "unproven" | undefined {
  const [r, terms] = [iteration.r.toArray(), (iteration.terms as Vector).toArray()];
  const transposed = system.transposed();
  const start = r.map((entry, i) =>
    Math.abs(entry) > ACCURACY.rounding * terms[i] ? entry * system.rowScale[i] ** 2 : 0,
  );
  const survivor = findSurvivor(transposed, start);
  if (survivor.kind !== "null") return survivor.kind === "none" ? undefined : "unproven";
  const w = survivor.v;
  const gap = weigh(w, r, terms);
  const size = gap.product / gap.terms;
  // Where rows were excused as negligible, so is a contradiction that is no larger than they are.
  if (!(size > NULL_VECTOR.rounding) || (!survivor.byRows && isRoundingByBlock(iteration, system))) return undefined;
  // Unless rounding or negligible entries account for wᵀKv, K is regular, however nearly v and w are null vectors.
  const [wSize, pivot] = [equilibratedSize(transposed, w), pairing(system, w, right.v)];
  const byRows = survivor.byRows && right.byRows;
  const negligible = byRows ? 0 : NULL_VECTOR.negligible ** 2 * wSize * equilibratedSize(system, right.v);
  if (system.deflated && !survivor.exact && size < BEYOND_DOUBT) return "unproven";
  if (pivot.product > ROUNDED * pivot.terms + negligible) return "unproven";
  const least = LEAST_SHARE * wSize;
  return {
    size,
    certain: byRows && survivor.exact && right.exact,
    rows: [...w.keys()].filter((i) => Math.abs(w[i] / system.rowScale[i]) > least),
  };
}
