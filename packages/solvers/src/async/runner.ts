// A solving thread that answers one request at a time, and the threads that are kept warm between calls.
import { type AsyncProgress, type Reply, type Request, unpackError } from "./messages";
import { type Listener, startThread, type Thread } from "./thread";

export interface Job {
  readonly request: Request;
  readonly buffers: ArrayBuffer[];
  onProgress?(progress: AsyncProgress): void;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** WebAssembly memory never shrinks: only the end of a thread gives it back. */
const IDLE_MILLISECONDS = 5000;
/** Each thread reserves gigabytes of address space. */
export const MOST_THREADS = 4;

/** The last is the one that worked most recently. */
const idle: Runner[] = [];

export class Runner implements Listener {
  /** Resolves with the milliseconds that the thread took to start. */
  readonly started: Promise<number>;
  /** Present once the thread is gone, and says why. */
  ended: { readonly reason: unknown } | undefined;
  private readonly thread: Thread;
  private job: Job | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private onStart: (() => void) | undefined;
  /** After any error but a refusal of the input, the thread's state is not to be trusted with another's work. */
  private sound = true;

  private constructor() {
    const createdAt = performance.now();
    this.thread = startThread(this);
    this.started = new Promise((resolve) => {
      this.onStart = () => resolve(performance.now() - createdAt);
    });
  }

  static hasIdle(): boolean {
    return idle.length > 0;
  }

  /** A warm thread if there is one, and otherwise a new one. It is the caller's until `release` or `end`. */
  static take(): Runner {
    const runner = idle.pop() ?? new Runner();
    clearTimeout(runner.timer);
    return runner;
  }

  run(job: Job): void {
    this.job = job;
    try {
      this.thread.hold(true);
      this.thread.send(job.request, job.buffers);
    } catch (error) {
      this.end(error);
    }
  }

  onReply(reply: Reply): void {
    if ("started" in reply) this.onStart?.();
    else if ("progress" in reply) this.report(reply.progress);
    else if ("result" in reply) this.leaveJob()?.resolve(reply.result);
    else {
      this.sound &&= reply.failure.fields?.name === "InputError";
      this.leaveJob()?.reject(unpackError(reply.failure));
    }
  }

  onLoss(error: Error): void {
    this.end(error);
  }

  release(): void {
    if (this.ended || !this.sound) {
      this.end();
      return;
    }
    if (idle.push(this) > MOST_THREADS) idle[0].end();
    this.timer = setTimeout(() => this.end(), IDLE_MILLISECONDS);
    this.timer.unref?.();
  }

  /** Ends the thread wherever it is, since nothing else interrupts a factorization. Its job is rejected. */
  end(reason?: unknown): void {
    if (this.ended) return;
    this.ended = { reason };
    if (idle.includes(this)) idle.splice(idle.indexOf(this), 1);
    clearTimeout(this.timer);
    const job = this.leaveJob();
    this.thread.terminate();
    job?.reject(reason);
  }

  private report(progress: AsyncProgress): void {
    try {
      this.job?.onProgress?.(progress);
    } catch (error) {
      this.end(error);
    }
  }

  private leaveJob(): Job | undefined {
    const { job } = this;
    this.job = undefined;
    if (job !== undefined) this.thread.hold(false);
    return job;
  }
}
