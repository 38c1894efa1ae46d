// A thread that runs the package's worker.ts, in Node or in a browser.
import { WorkerError } from "@spal/kernels";
import type { Reply, Request } from "./messages";
import { program } from "./worker-program.js";

export interface Thread {
  send(request: Request, buffers: ArrayBuffer[]): void;
  /** Whether the thread keeps a Node process alive. */
  hold(held: boolean): void;
  /** Ends it wherever it is, and its own workers with it. */
  terminate(): void;
}

export interface Listener {
  onReply(reply: Reply): void;
  /** The thread did not start, or is gone. */
  onLoss(error: WorkerError): void;
}

const NOT_LOADED =
  "worker.js of @spal/solvers could not be loaded. The dev server of Vite 7 or earlier needs the package in optimizeDeps.exclude.";

const lost = (reason: string, cause?: unknown): WorkerError =>
  new WorkerError(`The thread of solveAsync failed: ${reason}`, { cause });

function startInNode({ Worker }: typeof import("node:worker_threads"), listener: Listener): Thread {
  if (program === undefined) throw new Error("this copy of @spal/solvers was bundled for browsers, not for Node.");
  const worker = new Worker(program, { eval: true, execArgv: [] });
  worker.on("message", (reply) => listener.onReply(reply));
  worker.on("error", (error) => listener.onLoss(lost(error.message, error)));
  worker.on("exit", () => listener.onLoss(lost("it was ended from outside.")));
  return {
    send: (request, buffers) => worker.postMessage(request, buffers),
    hold: (held) => (held ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}

function startInBrowser(listener: Listener): Thread {
  // Bundlers find the worker by exactly this form of expression.
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.onmessage = ({ data }) => listener.onReply(data);
  worker.onmessageerror = () => listener.onLoss(lost("its answer could not be read."));
  worker.onerror = (event) => {
    event.preventDefault();
    listener.onLoss(lost(event.message || NOT_LOADED));
  };
  return {
    send: (request, buffers) => worker.postMessage(request, buffers),
    hold: () => {},
    terminate: () => worker.terminate(),
  };
}

export function startThread(listener: Listener): Thread {
  try {
    const node = globalThis.process?.getBuiltinModule?.("node:worker_threads");
    return node === undefined ? startInBrowser(listener) : startInNode(node, listener);
  } catch (error) {
    throw lost((error as Error).message, error);
  }
}
