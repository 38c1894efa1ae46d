import { check } from "@spal/kernels";
import { hasBlocks } from "../input/strays";
import type { AssembledSystem, BlockSystem } from "../input/system";
import type { SolveOptions } from "../options";
import type { AssembledResult, SolveResult } from "../result";
import type { AsyncProgress } from "./messages";
import { Parcel } from "./parcel";
import { cancel, type Job, submit } from "./scheduler";

/** The options of `solve` that are data, and two of its own. */
export type SolveAsyncOptions = SolveOptions & {
  /** Aborting it ends the work at once, and rejects the promise with the signal's reason. */
  signal?: AbortSignal;
  /** Called after the first step, the last, and up to 50 times a second between. An error from it ends the solve. */
  onProgress?: (progress: AsyncProgress) => void;
  onIteration?: undefined;
  inner?: undefined;
};

const BLOCK_FIELDS = ["G", "B", "C", "form", "f", "g", "initialGuess"];
const ASSEMBLED_FIELDS = ["K", "multipliers", "b", "initialGuess"];

/** What `solve` reads of a system, which may hold anything else besides: a mesh, say, or methods. */
function essentials(system: object): unknown {
  const fields = hasBlocks(system) ? BLOCK_FIELDS : ASSEMBLED_FIELDS;
  return Object.fromEntries(fields.map((field) => [field, system[field as keyof object]]));
}

/**
 * `solve` on another thread, with the same result and the same errors. The input is copied before the call returns.
 * Functions cannot cross threads, so matrices must be CsrMatrix objects and options must be data.
 */
export function solveAsync(system: BlockSystem, options?: SolveAsyncOptions): Promise<SolveResult>;
export function solveAsync(system: AssembledSystem, options?: SolveAsyncOptions): Promise<AssembledResult>;
export async function solveAsync(system: object, options: SolveAsyncOptions = {}): Promise<SolveResult> {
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

  const parcel = new Parcel();
  const request = {
    options: parcel.pack(solveOptions, "options"),
    system: parcel.pack(essentials(system), "system"),
    wantsProgress: onProgress !== undefined,
  };
  let job: Job;
  const abort = (): void => cancel(job, signal?.reason);
  function report(progress: AsyncProgress): void {
    try {
      onProgress?.(progress);
    } catch (error) {
      cancel(job, error);
    }
  }
  try {
    return await new Promise((resolve, reject) => {
      job = { request, buffers: parcel.buffers, onProgress: report, resolve, reject };
      signal?.addEventListener("abort", abort);
      submit(job);
    });
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}
