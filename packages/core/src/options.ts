import { check } from "@spal/kernels";

/** What `onIteration` is told after each step. */
export interface Progress {
  /** Steps so far, inner ones included. */
  readonly iteration: number;
  /** The outer step or restart cycle that this step belongs to, from 1. */
  readonly outerIteration: number;
  /** The method's latest value of ‖b − Kz‖ / ‖b‖, which may come from a recurrence. */
  readonly residual: number;
  /** Time since the call began. */
  readonly seconds: number;
}

/** The options that every method takes. */
export interface CommonOptions {
  /** The bound on ‖b − Kz‖ / ‖b‖. Default 1e-8. */
  tolerance?: number;
  /** The limit on all steps, inner ones included. Default 100,000. */
  maxIterations?: number;
  /** In seconds, checked between steps and while factoring. Default none. */
  timeLimit?: number;
  /** The most threads to use. The result does not depend on it. Default: the cores available, up to 8. */
  threads?: number;
  /** Called after each step. Return `false` to stop. */
  onIteration?: (progress: Progress) => unknown;
}

/** The common options, checked, with their defaults filled in. */
export interface Settings extends CommonOptions {
  tolerance: number;
  maxIterations: number;
  timeLimit: number;
  /** @internal Whether the tolerance is the default, which a solution that is right to rounding need not meet. */
  lenient?: boolean;
}

const COMMON = ["tolerance", "maxIterations", "timeLimit", "threads", "onIteration"];

/** Checks the common options, and that any others are among those of the method. */
export function readSettings(options: CommonOptions, methodOptions: readonly string[] = []): Settings {
  check.keys("options", options, [...COMMON, ...methodOptions]);
  const { tolerance = 1e-8, maxIterations = 100_000, timeLimit = Infinity, threads, onIteration } = options;
  check.number("tolerance", tolerance, "a finite number of at least 0", (value) => value >= 0 && value < Infinity);
  if (maxIterations !== Infinity) check.integer("maxIterations", maxIterations, 0, Number.MAX_SAFE_INTEGER);
  check.number("timeLimit", timeLimit, "a number of seconds, at least 0", (value) => value >= 0);
  if (threads !== undefined) check.integer("threads", threads, 1);
  if (onIteration !== undefined && typeof onIteration !== "function")
    check.refuse("onIteration", "a function", onIteration);
  return { tolerance, maxIterations, timeLimit, threads, onIteration, lenient: options.tolerance === undefined };
}
