// The solving thread's side of `solveAsync` and `prepareAsync`.
import type { Progress } from "@spal/core";
import { defaultThreads, startWorkers, threadsStarted } from "@spal/kernels/wasm";
import type { BlockSystem } from "../input/system";
import type { FactorProgress, SolveOptions } from "../options";
import { type BlockSolver, prepare, solve } from "../solve";
import { packError, type Reply, type Request } from "./messages";

type Send = (reply: Reply) => void;

/** A step can take a microsecond, so steps are reported together, about once for each frame of a display. */
const PROGRESS_SECONDS = 0.02;
/** A quicker factorization is over before anybody would wonder about it. */
const LONG_SECONDS = 0.5;
/** A system with fewer entries gains too little from threads to wait for them. */
const THREADED_ENTRIES = 30_000;

const NO_STEP: Progress = { iteration: 0, outerIteration: 0, residual: 1, seconds: 0 };

interface Reporter {
  /** A call begins. */
  reset(): void;
  step(progress: Progress): void;
  factoring(progress: FactorProgress): void;
  /** Sends what is left of a solve's steps. */
  flush(): void;
}

function progressReporter(send: Send): Reporter {
  const residuals: number[] = [];
  let latest: Progress = NO_STEP;
  let calledAt = 0;
  let sentAt = -Infinity;
  function flush(): void {
    if (residuals.length === 0) return;
    send({ progress: { ...latest, residuals: new Float64Array(residuals.splice(0)) } });
    sentAt = latest.seconds;
  }
  function step(progress: Progress): void {
    // The first step of a solve is not reported together with the last ones of the solve before.
    if (progress.iteration === 1) flush();
    latest = progress;
    residuals.push(progress.residual);
    if (progress.iteration === 1 || progress.seconds - sentAt >= PROGRESS_SECONDS) flush();
  }
  function factoring(factorization: FactorProgress): void {
    if (factorization.seconds < LONG_SECONDS) return;
    flush();
    const seconds = (performance.now() - calledAt) / 1000;
    send({ progress: { ...latest, seconds, residuals: new Float64Array(0), factorization } });
  }
  function reset(): void {
    latest = NO_STEP;
    calledAt = performance.now();
  }
  return { reset, step, factoring, flush };
}

/** A browser starts no worker while the thread that created it is busy, so they must be running before the solve. */
async function startThreadsFor(input: unknown, { threads = defaultThreads() }: SolveOptions): Promise<void> {
  const fields = Object.values(input ?? {}) as ({ value?: Float64Array } | undefined)[];
  const entries = fields.reduce((sum, field) => sum + (field?.value?.length ?? 0), 0);
  if (entries >= THREADED_ENTRIES && Number.isInteger(threads)) startWorkers(threads);
  await threadsStarted();
}

/** Gives the function that answers each request. The next comes only after the answer. */
function createServer(send: Send, inBrowser: boolean): (request: Request) => Promise<void> {
  const reporter = progressReporter(send);
  let options: SolveOptions = {};
  let solver: BlockSolver | undefined;

  function carryOut(request: Request): unknown {
    reporter.reset();
    if (request.call === "method") return solver?.[request.method](request.input as never);
    const callbacks = { onIteration: reporter.step, onFactorProgress: reporter.factoring };
    const watched = request.wantsProgress ? { ...options, ...callbacks } : options;
    if (request.call === "solve") return solve(request.input as BlockSystem, watched);
    solver = prepare(request.input as BlockSystem, watched);
    return undefined;
  }

  send({ started: true });
  return async (request) => {
    let reply: Reply;
    try {
      if (request.call !== "method") options = request.options as SolveOptions;
      if (inBrowser) await startThreadsFor(request.input, options);
      reply = { result: carryOut(request) };
    } catch (error) {
      reply = { failure: packError(error) };
    }
    reporter.flush();
    send(reply);
  };
}

/** Answers the requests of the thread that started this one. On a main thread it does nothing. */
export function serve(): void {
  const port = globalThis.process?.getBuiltinModule?.("node:worker_threads").parentPort;
  if (port) {
    const answer = createServer((reply) => port.postMessage(reply), false);
    port.on("message", answer);
  } else if ("WorkerGlobalScope" in globalThis) {
    const answer = createServer((reply) => postMessage(reply), true);
    addEventListener("message", ({ data }) => answer(data));
  }
}
