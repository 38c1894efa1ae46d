import { CsrMatrix, check, InputError } from "@spal/kernels";
import { defaultThreads, type HeapMatrix } from "@spal/kernels/wasm";

export interface ApproximationOptions {
  /** Added to the diagonal of the matrix. */
  shift?: Float64Array;
  /** The most threads to use. The result does not depend on it. */
  threads?: number;
}

export interface SaddleOptions extends ApproximationOptions {
  /** How many of the last unknowns are multipliers, which need no diagonal entry. Default 0. */
  multipliers?: number;
}

/** The most threads that get scratch memory of their own. */
const MOST_THREADS = 16;

/** Checks a matrix and the options that approximations share. `own` names the others that are allowed. */
export function readInput(
  A: CsrMatrix | HeapMatrix,
  options: SaddleOptions,
  own: readonly string[],
): { threads: number; primals: number } {
  if (!(A instanceof CsrMatrix) && typeof A?.rowStart !== "number") check.refuse("A", "a CsrMatrix", A);
  if (A.rows !== A.columns) throw new InputError("A", `A must be square, but is ${A.rows}×${A.columns}.`);
  check.keys("options", options, ["shift", "threads", ...own]);
  const { shift, threads = defaultThreads(), multipliers = 0 } = options;
  if (shift !== undefined) check.finiteArray("shift", shift, A.rows);
  return {
    threads: Math.min(check.integer("threads", threads, 1), MOST_THREADS),
    primals: A.rows - check.integer("multipliers", multipliers, 0, A.rows),
  };
}
