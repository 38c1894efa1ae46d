import { check } from "@spal/kernels";
import { defaultThreads } from "@spal/kernels/wasm";
import { readSource, type Source, type SparseInput } from "./source";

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
  A: SparseInput,
  options: SaddleOptions,
  own: readonly string[],
): { source: Source; threads: number; primals: number } {
  const source = readSource(A);
  check.keys("options", options, ["shift", "threads", ...own]);
  const { shift, threads = defaultThreads(), multipliers = 0 } = options;
  if (shift !== undefined) check.finiteArray("shift", shift, source.rows);
  return {
    source,
    threads: Math.min(check.integer("threads", threads, 1), MOST_THREADS),
    primals: source.rows - check.integer("multipliers", multipliers, 0, source.rows),
  };
}
