// The first touch of a page can cost more than the arithmetic that is done on it. While the calling thread sets a
// method up alone, idle workers therefore touch the memory that it is about to need.
import { availableMemory, defaultThreads, heap, touchInBackground } from "@spal/kernels/wasm";

/** Entries of K from which a worker is up before the analysis ends. */
const LEAST_ENTRIES = 300_000;
/** Bytes for each entry: a copy of K, which a factor or an iteration takes twice over, and a modest factor. */
const MATRIX_BYTES = 12;
const FACTOR_BYTES = 36;
const MOST_BYTES = 2 ** 29;
/** Pages that are touched on a guess must not be what a container is killed for. */
const HOST_SHARE = 1 / 2;
/** The length of a vector from which the same holds for a Krylov basis. */
const LEAST_LENGTH = 50_000;

/** @internal */
export const prefault = {
  /** While it is still open whether K will be factored. The workers start where this thread's copy of K will have got to. */
  matrix(entries: number, threads: number = defaultThreads()): void {
    const copy = MATRIX_BYTES * entries;
    if (entries >= LEAST_ENTRIES) touchInBackground(threads, (2 / 3) * copy, 2 * copy);
  },

  /** `forecast` is of the factor's bytes. */
  factor(entries: number, threads: number = defaultThreads(), memoryLimit = Infinity, forecast = 0): void {
    if (entries < LEAST_ENTRIES) return;
    const expected = Math.max(Math.min(FACTOR_BYTES * entries, MOST_BYTES), forecast);
    touchInBackground(threads, 0, Math.min(expected, memoryLimit, HOST_SHARE * availableMemory()));
  },

  /** This thread clears each new vector itself, so the workers take the later half. */
  vectors(count: number, length: number, threads: number): void {
    if (length >= LEAST_LENGTH) touchInBackground(threads, 4 * count * length, 8 * count * length);
  },
};

/** @internal The most bytes that the host could still give. */
export const hostBytes = (): number => availableMemory();

/** @internal The most bytes that one allocation could take now. */
export const availableBytes = (): number => Math.min(heap.bytesAvailable, availableMemory());
