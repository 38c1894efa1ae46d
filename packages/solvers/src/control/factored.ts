import type { BoundInnerSolver, LoadedSystem } from "@spal/core";
import type { Vector } from "@spal/kernels";

/** A system with a Ψ that rests on a factor, and the scaling under which that was made. */
export interface Factored {
  readonly loaded: LoadedSystem;
  readonly psi: Pick<BoundInnerSolver, "solve">;
  /** Whether Ψ iterates, so that it wants a δ. */
  readonly iterates: boolean;
  /** Whether K is known to be regular, so that every residual is in its range. */
  readonly regular?: boolean;
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
  /** Whether the scaling owes nothing to the caller's units. */
  readonly unitFree: boolean;
  /** Whether the factorization has left out rows that are independent in their last digits. */
  readonly deflated: boolean;
  /** Kᵀ with Ψᵀ. */
  transposed(): Factored;
}

/** The largest entry of an unknown v, in the units of the equilibrated matrix. NaN if there is one. */
export function equilibratedSize({ columnScale }: Factored, v: Float64Array): number {
  let largest = 0;
  for (let j = 0; j < v.length; j++) largest = Math.max(largest, Math.abs(v[j] / columnScale[j]));
  return largest;
}

/** A δ of `wanted`, unless that would ask Ψ to fit the rounding errors in r, which need not be in the range of K. */
export function attainableDelta(system: Factored, wanted: number, r: Vector, terms: Vector): number | undefined {
  if (!system.iterates) return undefined;
  if (system.regular) return wanted;
  const { rowScale } = system;
  const [residual, sizes] = [r.view(), terms.view()];
  let [square, squareOfTerms] = [0, 0];
  for (let i = 0; i < residual.length; i++) {
    square += (rowScale[i] * residual[i]) ** 2;
    squareOfTerms += (rowScale[i] * sizes[i]) ** 2;
  }
  return Math.max(wanted, (Number.EPSILON / 4) * Math.sqrt(squareOfTerms / square));
}

/** For the primal rows and for the constraints, the largest entry of v in the units of the equilibrated matrix. */
export function largestByBlock({ loaded, rowScale }: Factored, v: Float64Array): [number, number] {
  const largest: [number, number] = [0, 0];
  for (let i = 0, { n } = loaded.system; i < v.length; i++) {
    const block = i < n ? 0 : 1;
    largest[block] = Math.max(largest[block], Math.abs(rowScale[i] * v[i]));
  }
  return largest;
}
