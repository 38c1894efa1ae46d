// Until the numeric phase one thread does all the work, so the others make ready the memory that will be needed.
import { CsrMatrix } from "@spal/kernels";
import { defaultThreads, touchInBackground } from "@spal/kernels/wasm";

/** Entries from which a worker is up before the analysis ends. */
const LEAST_ENTRIES = 300_000;
/** Bytes for each entry: a copy of K, which is less than a factor or an iteration takes, and a modest factor. */
const MATRIX_BYTES = 12;
const FACTOR_BYTES = 36;
const MOST_BYTES = 2 ** 29;

/** The entries of K, from an input that has not been checked yet. */
export const countEntries = (matrices: object): number =>
  Object.entries(matrices)
    .filter(([name, A]) => ["G", "B", "C", "K"].includes(name) && A instanceof CsrMatrix)
    .reduce((total, [name, A]) => total + (name === "B" ? 2 : 1) * A.entries, 0);

/** While it is still open whether K will be factored. */
export function touchForMatrix(entries: number, threads: number = defaultThreads()): void {
  if (entries >= LEAST_ENTRIES) touchInBackground(threads, 0, MATRIX_BYTES * entries);
}

/** The workers skip the copy of K, which this thread is about to touch itself. */
export function touchForFactor(entries: number, threads: number = defaultThreads()): void {
  const copy = MATRIX_BYTES * entries;
  if (entries >= LEAST_ENTRIES) touchInBackground(threads, copy, copy + Math.min(FACTOR_BYTES * entries, MOST_BYTES));
}
