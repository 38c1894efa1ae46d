// All that differs between Node and browsers. Node's modules are fetched at run time, so bundlers see no import.
import { source } from "../generated/worker";
import type { AttachmentChange } from "./attachments";
import { MAX_THREADS } from "./control";
import { cpuQuota } from "./host";
import type { WorkerSetup } from "./worker";

export interface Thread {
  postMessage(change: AttachmentChange): void;
  terminate(): unknown;
}

/** The kernels are bound by memory traffic, which more threads than this seldom speed up. */
const MOST_BY_DEFAULT = 8;

/** Nothing waits longer than this for a worker, since the work can be done without it. */
const LONGEST_START_MILLISECONDS = 2000;

let cores: number | undefined;
let programUrl: string | undefined;
let starting: Promise<unknown> | undefined;

/** The number of threads used when the caller names none. */
export function defaultThreads(): number {
  cores ??= countCores();
  return Math.min(cores, MOST_BY_DEFAULT, MAX_THREADS);
}

function countCores(): number {
  const visible =
    globalThis.process?.getBuiltinModule?.("node:os").availableParallelism() ??
    globalThis.navigator?.hardwareConcurrency ??
    1;
  // Threads beyond a container's quota are suspended in the middle of a job, and the others wait for them.
  return Math.max(Math.min(visible, Math.round(cpuQuota())), 1);
}

/** Calls `task` once the program has returned to its event loop. It does not keep a process alive. */
export function afterThisTurn(task: () => void): void {
  const timer: { unref?: () => unknown } = Object(setTimeout(task));
  timer.unref?.();
}

/** Resolves when the workers so far are running or have failed. A browser starts none while this thread is busy. */
export async function threadsStarted(): Promise<void> {
  await starting;
}

function startInBrowser(setup: WorkerSetup): Thread {
  const listen = "(receive)=>{onmessage=({data})=>receive(data)}";
  const program = `${source};onmessage=(event)=>{postMessage(0);pool.serve(event.data,${listen})}`;
  programUrl ??= URL.createObjectURL(new Blob([program], { type: "text/javascript" }));
  const worker = new Worker(programUrl);
  worker.postMessage(setup);
  const started = new Promise((resolve) => {
    worker.onmessage = resolve;
    worker.onerror = (event) => resolve(event.preventDefault());
    setTimeout(resolve, LONGEST_START_MILLISECONDS);
  });
  starting = Promise.all([starting, started]);
  return worker;
}

/** Starts a worker that does not keep the process alive. Returns nothing where there are no workers. */
export function startThread(setup: WorkerSetup, onExit: () => void): Thread | undefined {
  try {
    const node = globalThis.process?.getBuiltinModule?.("node:worker_threads");
    if (node !== undefined) {
      const listen = '(receive)=>parentPort.on("message",receive)';
      const program = `${source};const{workerData,parentPort}=require("node:worker_threads");pool.serve(workerData,${listen})`;
      const worker = new node.Worker(program, { eval: true, workerData: setup, execArgv: [], env: {} });
      worker.on("error", () => {}).on("exit", onExit);
      worker.unref();
      return worker;
    }
    return startInBrowser(setup);
  } catch {
    // No Worker, or a policy forbids it: the calling thread does all the work.
    return undefined;
  }
}
