import { check } from "@spal/kernels";
import { readThreads, type SaddleOptions } from "../input";
import { type SparseInput, sizeOfInput } from "./source";
import { Parts, type StoredMatrix } from "./stored-matrix";

/** What an approximation is made from. */
export type Approximable = SparseInput | StoredMatrix;

/**
 * Checks a matrix and the options that approximations share, and stores the matrix for the time of `work` unless it is
 * stored already. `own` names the other options that are allowed.
 */
export function withParts<Result>(
  A: Approximable,
  options: SaddleOptions,
  own: readonly string[],
  work: (A: Parts, threads: number) => Result,
): Result {
  const size = A instanceof Parts ? A.size : sizeOfInput(A as SparseInput);
  check.keys("options", options, ["shift", "threads", ...own]);
  const { shift, multipliers = 0 } = options;
  if (shift !== undefined) check.finiteArray("shift", shift, size);
  const threads = readThreads(options);
  const n = size - check.integer("multipliers", multipliers, 0, size);
  if (A instanceof Parts) {
    if (n !== A.n) check.refuse("multipliers", `${size - A.n}, as when the matrix was stored`, multipliers);
    return work(A, threads);
  }
  const parts = new Parts(A as SparseInput, n, threads);
  try {
    return work(parts, threads);
  } finally {
    parts.dispose();
  }
}
