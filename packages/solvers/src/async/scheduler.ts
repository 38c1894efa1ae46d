// Gives each call of `solveAsync` a thread of its own, and keeps the last one warm for the next call.
import type { SolveResult } from "../result";
import { type AsyncProgress, type Reply, type Request, unpackError } from "./messages";
import { type Listener, startThread, type Thread } from "./thread";

export interface Job {
  readonly request: Request;
  readonly buffers: ArrayBuffer[];
  onProgress(progress: AsyncProgress): void;
  resolve(result: SolveResult): void;
  reject(error: unknown): void;
}

/** Each thread reserves gigabytes of address space, so further calls wait their turn. */
const MOST_AT_ONCE = 4;
/** WebAssembly memory never shrinks: only the end of a thread gives it back. */
const IDLE_MILLISECONDS = 5000;

const waiting = new Set<Job>();
const running = new Map<Job, Runner>();
let idle: Runner | undefined;

class Runner implements Listener {
  private readonly thread: Thread = startThread(this);
  private job: Job | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  run(job: Job): void {
    if (idle === this) idle = undefined;
    clearTimeout(this.timer);
    this.job = job;
    running.set(job, this);
    this.thread.hold(true);
    this.thread.send(job.request, job.buffers);
  }

  onReply(reply: Reply): void {
    const { job } = this;
    if (job === undefined) return;
    if ("progress" in reply) job.onProgress(reply.progress);
    else if ("result" in reply) {
      this.rest();
      job.resolve(reply.result);
    } else {
      // After anything but a refusal of the input, the thread's state is not to be trusted.
      if (reply.failure.fields?.name === "InputError") this.rest();
      else this.end();
      job.reject(unpackError(reply.failure));
    }
    dispatch();
  }

  onLoss(error: Error): void {
    this.job?.reject(error);
    this.end();
    dispatch();
  }

  end(): void {
    this.leaveJob();
    if (idle === this) idle = undefined;
    clearTimeout(this.timer);
    this.thread.terminate();
  }

  private rest(): void {
    this.leaveJob();
    idle?.end();
    idle = this;
    this.thread.hold(false);
    this.timer = setTimeout(() => this.end(), IDLE_MILLISECONDS);
    this.timer.unref?.();
  }

  private leaveJob(): void {
    if (this.job !== undefined) running.delete(this.job);
    this.job = undefined;
  }
}

function dispatch(): void {
  for (const job of waiting) {
    if (running.size >= MOST_AT_ONCE) return;
    waiting.delete(job);
    try {
      (idle ?? new Runner()).run(job);
    } catch (error) {
      running.get(job)?.end();
      job.reject(error);
    }
  }
}

export function submit(job: Job): void {
  waiting.add(job);
  dispatch();
}

/** Rejects a job and, if it has begun, ends its thread: nothing else interrupts a factorization. */
export function cancel(job: Job, reason: unknown): void {
  waiting.delete(job);
  running.get(job)?.end();
  job.reject(reason);
  // One signal may abort many jobs, and those that wait should not be started only to be ended.
  queueMicrotask(dispatch);
}
