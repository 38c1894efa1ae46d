import { check } from "@spal/kernels";
import type { SolveOptions } from "../options";
import type { AsyncProgress } from "./messages";

/** What stays on the calling thread. */
export interface Controls {
  /** Aborting it ends the work at once, and rejects the promise with the signal's reason. */
  signal?: AbortSignal;
  /**
   * Called after the first step, the last, and up to 50 times a second between; and during a long factorization. An
   * error from it ends the solve.
   */
  onProgress?: (progress: AsyncProgress) => void;
}

/** The options of `solve` that are data, and two of its own. */
export type SolveAsyncOptions = SolveOptions &
  Controls & { onIteration?: undefined; onFactorProgress?: undefined; inner?: undefined };

/** Parts the controls from the options that cross threads. It throws the signal's reason if that is aborted. */
export function readAsyncOptions(options: SolveAsyncOptions): Controls & { solveOptions: object } {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    check.refuse("options", "an object", options);
  }
  const { signal, onProgress, ...solveOptions } = options;
  if (signal !== undefined && typeof signal?.addEventListener !== "function") {
    check.refuse("signal", "an AbortSignal", signal);
  }
  if (onProgress !== undefined && typeof onProgress !== "function") {
    check.refuse("onProgress", "a function", onProgress);
  }
  if (options.onIteration !== undefined && typeof options.onIteration !== "function") {
    check.refuse("onIteration", "left out", options.onIteration);
  }
  if (signal?.aborted) throw signal.reason;
  return { signal, onProgress, solveOptions };
}
