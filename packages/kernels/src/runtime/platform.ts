// All that differs between Node and browsers. Node's modules are fetched at run time, so bundlers see no import.
import { source } from "../generated/worker";
import { MAX_THREADS, type WorkerSetup } from "./control";

export interface Thread {
  terminate(): unknown;
}

/** The kernels are bound by memory traffic, which more threads than this seldom speed up. */
const MOST_BY_DEFAULT = 8;

let cores: number | undefined;

/** The number of threads used when the caller names none. */
export function defaultThreads(): number {
  cores ??=
    globalThis.process?.getBuiltinModule?.("node:os").availableParallelism() ??
    globalThis.navigator?.hardwareConcurrency ??
    1;
  return Math.min(cores, MOST_BY_DEFAULT, MAX_THREADS);
}

/** Starts a worker that does not keep the process alive. Returns nothing where there are no workers. */
export function startThread(setup: WorkerSetup, onExit: () => void): Thread | undefined {
  try {
    const node = globalThis.process?.getBuiltinModule?.("node:worker_threads");
    if (node !== undefined) {
      const program = `${source};pool.serve(require("node:worker_threads").workerData)`;
      const worker = new node.Worker(program, { eval: true, workerData: setup, execArgv: [], env: {} });
      worker.on("error", () => {}).on("exit", onExit);
      worker.unref();
      return worker;
    }
    const program = `${source};onmessage=(event)=>pool.serve(event.data)`;
    const worker = new Worker(URL.createObjectURL(new Blob([program], { type: "text/javascript" })));
    worker.postMessage(setup);
    return worker;
  } catch {
    // No Worker, or a policy forbids it: the calling thread does all the work.
    return undefined;
  }
}
