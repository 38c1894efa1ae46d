// Shares threads out among the calls of `solveAsync`. A new thread must load the library and warm it up, which takes
// longer than many solves. So calls first queue for the threads that there are, and one more is started only when they
// have waited for about as long as that takes.
import { type Job, MOST_THREADS, Runner } from "./runner";

/** The first solves of a thread lose about this many times its start to compiling. */
const PATIENCE_IN_STARTS = 4;

const waiting = new Set<Job>();
const running = new Map<Job, Runner>();
/** The wait that ends with one more thread. */
let countdown: { timer?: ReturnType<typeof setTimeout> } | undefined;

function stopCountdown(): void {
  clearTimeout(countdown?.timer);
  countdown = undefined;
}

function startCountdown(): void {
  const own: typeof countdown = {};
  countdown = own;
  [...running.values()].at(-1)?.started.then((milliseconds) => {
    if (countdown === own) own.timer = setTimeout(() => dispatch(true), PATIENCE_IN_STARTS * milliseconds);
  });
}

function start(job: Job): void {
  waiting.delete(job);
  const runner = Runner.take();
  const finish = (settle: (outcome: unknown) => void) => (outcome: unknown) => {
    running.delete(job);
    runner.release();
    settle(outcome);
    // The runner that the countdown is waiting for may never have started.
    if (runner.ended) stopCountdown();
    // One signal may abort many jobs, and those that wait should not be started only to be ended.
    queueMicrotask(() => dispatch());
  };
  running.set(job, runner);
  runner.run({ ...job, resolve: finish(job.resolve), reject: finish(job.reject) });
}

function dispatch(impatient = false): void {
  if (impatient) stopCountdown();
  for (const job of waiting) {
    if (running.size >= MOST_THREADS || !(Runner.hasIdle() || running.size === 0 || impatient)) break;
    impatient = false;
    try {
      start(job);
    } catch (error) {
      job.reject(error);
    }
  }
  if (waiting.size === 0 || running.size >= MOST_THREADS) stopCountdown();
  else if (countdown === undefined) startCountdown();
}

export function submit(job: Job): void {
  waiting.add(job);
  dispatch();
}

/** Rejects a job and, if it has begun, ends its thread. */
export function cancel(job: Job, reason: unknown): void {
  running.get(job)?.end(reason);
  if (!waiting.delete(job)) return;
  job.reject(reason);
  if (waiting.size === 0) stopCountdown();
}
