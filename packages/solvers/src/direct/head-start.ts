import { CsrMatrix } from "@spal/kernels";
import { defaultThreads, touchInBackground } from "@spal/kernels/wasm";

/** Entries from which a worker is up before the analysis ends. */
const LEAST_ENTRIES = 300_000;
/** Bytes for each entry: the copy of K, which this thread is about to touch itself, and then a modest factor. */
const MATRIX_BYTES = 12;
const FACTOR_BYTES = 36;
const MOST_BYTES = 2 ** 29;

/** Until the numeric phase one thread does all the work, so the others make ready the memory for the factor. */
export function giveHeadStart(matrices: object, threads: number = defaultThreads()): void {
  const entries = Object.entries(matrices)
    .filter(([name, A]) => ["G", "B", "C", "K"].includes(name) && A instanceof CsrMatrix)
    .reduce((total, [name, A]) => total + (name === "B" ? 2 : 1) * A.entries, 0);
  if (entries < LEAST_ENTRIES) return;
  touchInBackground(
    threads,
    MATRIX_BYTES * entries,
    MATRIX_BYTES * entries + Math.min(FACTOR_BYTES * entries, MOST_BYTES),
  );
}
