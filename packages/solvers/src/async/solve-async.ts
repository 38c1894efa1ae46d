import type { AssembledSystem, BlockSystem, ByLayout, MatrixLike } from "../input/system";
import type { AssembledResult, SolveResult } from "../result";
import { onAbort } from "./abort";
import { readAsyncOptions, type SolveAsyncOptions } from "./options";
import { Parcel } from "./parcel";
import { cancel, submit } from "./scheduler";

async function solveOnThread(system: object, options: SolveAsyncOptions = {}): Promise<unknown> {
  const { signal, onProgress, solveOptions } = readAsyncOptions(options);
  const parcel = new Parcel();
  const packedOptions = parcel.options(solveOptions);
  const matrices = parcel.matrices(system);
  const input = { ...matrices, ...parcel.rightHandSide(system, "G" in matrices) };
  const request = { call: "solve", input, options: packedOptions, wantsProgress: onProgress !== undefined } as const;
  let stopWatching = (): void => {};
  try {
    return await new Promise((resolve, reject) => {
      const job = { request, buffers: parcel.buffers, onProgress, resolve, reject };
      stopWatching = onAbort(signal, () => cancel(job, signal?.reason));
      submit(job);
    });
  } finally {
    stopWatching();
  }
}

/**
 * `solve` on another thread, with the same result and the same errors. The input is copied before the call returns.
 * Functions cannot cross threads, so matrices must have entries and options must be data.
 */
export const solveAsync = solveOnThread as ByLayout<
  BlockSystem<MatrixLike>,
  AssembledSystem<MatrixLike>,
  SolveAsyncOptions,
  Promise<SolveResult>,
  Promise<AssembledResult>
>;
