// The solving thread's side of `solveAsync`.
import type { Progress } from "@spal/core";
import { CsrMatrix } from "@spal/kernels";
import { defaultThreads, startWorkers, threadsStarted } from "@spal/kernels/wasm";
import type { BlockSystem } from "../input/system";
import type { SolveOptions } from "../options";
import { solve } from "../solve";
import { packError, type Reply, type Request } from "./messages";
import { unpack } from "./parcel";

type Send = (reply: Reply) => void;

/** A step can take a microsecond, so steps are reported together, about once for each frame of a display. */
const PROGRESS_SECONDS = 0.02;
/** A system with fewer entries gains too little from threads to wait for them. */
const THREADED_ENTRIES = 30_000;

function progressReporter(send: Send): { step(progress: Progress): void; flush(): void } {
  const residuals: number[] = [];
  let latest: Progress;
  let sentAt = -Infinity;
  function flush(): void {
    if (residuals.length === 0) return;
    send({ progress: { ...latest, residuals: new Float64Array(residuals.splice(0)) } });
    sentAt = latest.seconds;
  }
  function step(progress: Progress): void {
    latest = progress;
    residuals.push(progress.residual);
    if (progress.seconds - sentAt >= PROGRESS_SECONDS) flush();
  }
  return { step, flush };
}

/** A browser starts no worker while the thread that created it is busy, so they must be running before the solve. */
async function startThreadsFor(system: BlockSystem, { threads = defaultThreads() }: SolveOptions): Promise<void> {
  const matrices = Object.values(system ?? {}).filter((field) => field instanceof CsrMatrix);
  const entries = matrices.reduce((sum, matrix) => sum + matrix.entries, 0);
  if (entries >= THREADED_ENTRIES && Number.isInteger(threads)) startWorkers(threads);
  await threadsStarted();
}

async function answer(request: Request, send: Send, inBrowser: boolean): Promise<void> {
  try {
    const system = unpack<BlockSystem>(request.system);
    const options = unpack<SolveOptions>(request.options);
    if (inBrowser) await startThreadsFor(system, options);
    const reporter = progressReporter(send);
    const result = solve(system, request.wantsProgress ? { ...options, onIteration: reporter.step } : options);
    reporter.flush();
    send({ result });
  } catch (error) {
    send({ failure: packError(error) });
  }
}

/** Answers the requests of the thread that started this one. On a main thread it does nothing. */
export function serve(): void {
  const port = globalThis.process?.getBuiltinModule?.("node:worker_threads").parentPort;
  if (port) port.on("message", (request: Request) => answer(request, (reply) => port.postMessage(reply), false));
  else if ("WorkerGlobalScope" in globalThis) {
    addEventListener("message", ({ data }) => answer(data, (reply) => postMessage(reply), true));
  }
}
