import { check } from "@spal/kernels";
import { BlockedMatrix, defaultThreads, type SparseInput, type StoredMatrix, sizeOfInput } from "@spal/kernels/wasm";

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

/** What an approximation is made from. */
export type Approximable = SparseInput | StoredMatrix;

const readThreads = ({ threads = defaultThreads() }: ApproximationOptions): number =>
  check.integer("threads", threads, 1);

/** Puts a matrix in WebAssembly memory. Blocks are not joined if they are divided where the multipliers begin. */
export function storeMatrix(K: SparseInput, options: Omit<SaddleOptions, "shift"> = {}): StoredMatrix {
  const size = sizeOfInput(K);
  check.keys("options", options, ["multipliers", "threads"]);
  const multipliers = check.integer("multipliers", options.multipliers ?? 0, 0, size);
  return new BlockedMatrix(K, size - multipliers, readThreads(options));
}

/**
 * Checks a matrix and the options that approximations share, and stores the matrix for the time of `work` unless it is
 * stored already. `own` names the other options that are allowed.
 */
export function withStored<Result>(
  A: Approximable,
  options: SaddleOptions,
  own: readonly string[],
  work: (A: BlockedMatrix, threads: number) => Result,
): Result {
  const size = A instanceof BlockedMatrix ? A.size : sizeOfInput(A as SparseInput);
  check.keys("options", options, ["shift", "threads", ...own]);
  const { shift, multipliers = 0 } = options;
  if (shift !== undefined) check.finiteArray("shift", shift, size);
  const threads = readThreads(options);
  const n = size - check.integer("multipliers", multipliers, 0, size);
  if (A instanceof BlockedMatrix) {
    if (n !== A.n) check.refuse("multipliers", `${size - A.n}, as when the matrix was stored`, multipliers);
    return work(A, threads);
  }
  const stored = new BlockedMatrix(A as SparseInput, n, threads);
  try {
    return work(stored, threads);
  } finally {
    stored.dispose();
  }
}
