// A rank that throws alone leaves the others waiting for it. So work that may fail on some ranks only is followed by
// an agreement, after which either all go on or all throw.
import { InputError, MemoryError, SpalError } from "@spal/kernels";
import type { Communicator } from "./communicator";

interface Failure {
  readonly error: unknown;
}

const KINDS: Record<string, { prototype: Error }> = { InputError, MemoryError, TypeError, RangeError, Error };

const shared = new WeakSet<object>();

/** Whether every rank has thrown this error at the same point. */
export const isShared = (error: unknown): boolean => shared.has(error as object);

function describe(error: unknown): string {
  if (!(error instanceof Error)) return JSON.stringify({ name: "Error", message: String(error) });
  const details = Object.entries(error).filter(([, value]) => typeof value === "string" || typeof value === "number");
  return JSON.stringify({ ...Object.fromEntries(details), name: error.name, message: error.message });
}

/** If any rank has failed, throws the error of the first such rank on all. */
function agree(communicator: Communicator, failure: Failure | undefined): void {
  if (communicator.total(failure ? 1 : 0) === 0) return;
  const first = communicator.fromEach(failure ? 1 : 0).indexOf(1);
  const own = failure ? describe(failure.error) : "";
  const description = communicator.broadcast(own, first);
  const unanimous = communicator.total(Number(own === description)) === communicator.size;
  let error = failure?.error;
  if (!(unanimous && error instanceof Error)) {
    const { message, ...details } = JSON.parse(description);
    const copy = new SpalError(`On rank ${first}: ${message}`, failure && { cause: failure.error });
    error = Object.assign(Object.setPrototypeOf(copy, (KINDS[details.name] ?? SpalError).prototype), details);
  }
  shared.add(error as Error);
  throw error;
}

/** Runs work that does not communicate, or that may return a promise of such. If it fails on any rank, all throw. */
export function together<Result>(communicator: Communicator, work: () => Result): Result {
  const succeed = <Value>(value: Value): Value => {
    agree(communicator, undefined);
    return value;
  };
  const fail = (error: unknown): Result => agree(communicator, { error }) as never;
  let result: Result;
  try {
    result = work();
  } catch (error) {
    return fail(error);
  }
  return result instanceof Promise ? (result.then(succeed, fail) as Result) : succeed(result);
}

/** Throws unless every rank has the same value. */
export function checkSame(communicator: Communicator, name: string, value: unknown): void {
  const own = JSON.stringify(value);
  const first = communicator.broadcast(own, 0);
  together(communicator, () => {
    if (own === first) return;
    throw new InputError(name, `${name} must be the same on every rank, but is ${own} here and ${first} on rank 0.`);
  });
}
