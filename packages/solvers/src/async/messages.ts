// What the calling thread and the solving thread say to each other.
import type { Progress } from "@spal/core";
import { InputError, MemoryError, SpalError, WorkerError } from "@spal/kernels";
import type { FactorProgress } from "../options";

/** The latest step of a solve on another thread. */
export interface AsyncProgress extends Progress {
  /** The residual after each step since the previous event, ending with `residual`. */
  readonly residuals: Float64Array;
  /** Present while a long factorization runs. There are no new `residuals` then. */
  readonly factorization?: FactorProgress;
}

export type SolverMethod = "solve" | "solveMany" | "update" | "inertia" | "redundantConstraints" | "dispose";

/** A call of `solve` or `prepare`, or of a method of the solver that the thread has prepared. */
export type Request =
  | {
      readonly call: "solve" | "prepare";
      readonly input: unknown;
      readonly options: unknown;
      readonly wantsProgress: boolean;
    }
  | { readonly call: "method"; readonly method: SolverMethod; readonly input?: unknown };

/** Cloning an error keeps its message and stack, but neither its class nor its fields. */
export interface Failure {
  readonly error: unknown;
  readonly fields?: { readonly name: string };
}

export type Reply = { started: true } | { progress: AsyncProgress } | { result: unknown } | { failure: Failure };

export const packError = (error: unknown): Failure =>
  error instanceof SpalError ? { error, fields: { ...error } } : { error };

export function unpackError({ error, fields }: Failure): unknown {
  if (fields === undefined) return error;
  const classes: Record<string, { prototype: SpalError }> = { InputError, MemoryError, WorkerError };
  return Object.assign(Object.setPrototypeOf(error, (classes[fields.name] ?? SpalError).prototype), fields);
}
