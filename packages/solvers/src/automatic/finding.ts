// What an attempt has come to, and which of two such findings to believe.
import type { Iteration } from "@spal/core";
import type { Contradiction } from "../control/inconsistency";
import type { NullVector } from "../control/null-vectors";
import type { Sensitivity } from "../control/sensitivity";
import { ACCURACY, CONDITION } from "../control/tuning";

export interface Singularity extends Pick<NullVector, "exact" | "byRows" | "resolvable"> {
  readonly contradiction?: Contradiction;
  /** How far the rounding of the data leaves the solutions themselves uncertain, relative to z. */
  readonly spread: number;
}

export interface Finding {
  /** Whether no other attempt can do better. */
  readonly final: boolean;
  /** Of the error in z. Left out if nothing vouches for one. */
  readonly estimate?: number;
  /** Without a factor there is no estimate. This says that every row is solved. */
  readonly rowsSolved?: boolean;
  /** Present if K has been shown to be singular, or to be so but for digits that may be meaningless. */
  readonly singular?: Singularity;
  /** Of a regular K, where it has been measured. */
  readonly sensitivity?: Sensitivity;
  /** Measures an iterate in units that suit the matrix. */
  readonly sizeOf?: (z: Float64Array) => number;
}

/** A finding with its iterate. */
export interface Candidate extends Finding {
  readonly z: Float64Array;
  /** It ranks the iterates that have no estimate. */
  readonly backwardError: number;
}

/** The tolerance, as far as it speaks of z. A tighter one than the default is a demand on the residual alone. */
export const accuracyAsked = ({ monitor }: Iteration): number => Math.max(monitor.tolerance, 1e-8);

export const isEnough = (iteration: Iteration, error = Infinity): boolean =>
  error <= ACCURACY.enough * accuracyAsked(iteration);

export const isProven = ({ monitor }: Iteration, contradiction: Contradiction | undefined): boolean =>
  contradiction?.certain === true && contradiction.size > monitor.tolerance;

/** The better of an earlier candidate and a later one. `settled` says that the later one is accurate enough. */
export function better(earlier: Candidate, later: Candidate, settled: boolean): Candidate {
  if (later.rowsSolved) return later;
  if (later.estimate === undefined) {
    const lower = later.backwardError < earlier.backwardError || Number.isNaN(earlier.backwardError);
    return earlier.estimate === undefined && lower ? later : earlier;
  }
  // Growth that is left in z swells the terms, and so can only make a contradiction look smaller than it is.
  const [was, gap] = [earlier, later].map(({ singular }) => singular?.contradiction?.size ?? 0);
  if (earlier.singular?.contradiction?.certain && gap < was / 10) return earlier;
  if (gap > 0 && (later.final || gap > 10 * was)) return later;
  if (earlier.singular && later.sizeOf) return afterSingular(earlier, later, settled, later.sizeOf);
  return later.estimate <= (earlier.estimate ?? Infinity) ? later : earlier;
}

function afterSingular(
  earlier: Candidate,
  later: Candidate,
  settled: boolean,
  sizeOf: (z: Float64Array) => number,
): Candidate {
  const { exact, byRows, resolvable, contradiction } = earlier.singular as Singularity;
  const moderate = sizeOf(later.z) <= CONDITION.blownUp * sizeOf(earlier.z);
  // A vector that the steps still moved has to be confirmed by a sharper factor. Penalties and short files are excused.
  const unconfirmed = resolvable && byRows && (exact || contradiction !== undefined);
  if (later.singular) {
    const sharper = unconfirmed && settled && !later.singular.resolvable;
    return sharper || (moderate && (later.estimate as number) <= (earlier.estimate as number)) ? later : earlier;
  }
  if (!settled) return earlier;
  if (unconfirmed) return later;
  if (!moderate) return earlier;
  if (contradiction) return (later.sensitivity as Sensitivity).equilibrated < CONDITION.determined ? later : earlier;
  // It solves the matrix as it is stored and the singular one too, so its sensitivity is no fault.
  return { ...later, sensitivity: undefined, singular: { ...(earlier.singular as Singularity), exact: false } };
}
