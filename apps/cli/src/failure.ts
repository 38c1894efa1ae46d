import { FileError } from "@spal/io/node";
import { InputError, MemoryError, SpalError } from "@spal/kernels";
import { NotedRefusal } from "./files/reader";
import { flagOf } from "./flags/values";
import { STATUS, type Status, UsageError } from "./status";
import { printable, toJson } from "./terminal/format";
import type { Terminal } from "./terminal/terminal";

/** How to settle what a file leaves open. */
const REMEDIES: Record<NonNullable<FileError["option"]>, (file: string) => string> = {
  variable: (file) => `Name one as ${file}:VARIABLE.`,
  indexBase: () => "Say which with --index-base 0 or --index-base 1.",
  decimalMark: () => "Say which with --decimal-mark point or --decimal-mark comma.",
  layout: () => "Say which with --layout triplets or --layout dense.",
  header: () => "Say whether it is a header with --header yes or --header no.",
  rowLabels: () => "Say whether it numbers the rows with --row-labels yes or --row-labels no.",
};

/** The flag behind each argument of the libraries that can only be judged once the work has begun. */
const FLAGS: Record<string, string> = {
  viscosity: "--nu",
  ...Object.fromEntries(["level", "picardSteps", "omega", "restart", "Q"].map((name) => [name, flagOf(name)])),
};

function explainInput({ argument, message, index }: InputError): string {
  const flag = FLAGS[argument];
  const base = index === undefined ? "" : " Positions are counted from 0 here.";
  if (flag === undefined) return message + base;
  return (message.startsWith(`${argument} `) ? flag + message.slice(argument.length) : `${flag}: ${message}`) + base;
}

function explain(error: SpalError | UsageError): string[] {
  if (error instanceof FileError && error.option) return [error.message, REMEDIES[error.option](error.file)];
  if (error instanceof InputError) return [explainInput(error)];
  if (error instanceof MemoryError && error.message.startsWith("The factorization")) {
    return [error.message, "spal solve --method spalbb needs no factor."];
  }
  return [error.message];
}

export interface Failure {
  readonly lines: string[];
  readonly status: Status;
  /** For --json. Bad input and bad usage have none. */
  readonly reason?: "out of memory" | "Picard step failed" | "internal error";
}

const isOutOfMemory = (error: unknown): error is Error =>
  (error as NodeJS.ErrnoException)?.code === "ERR_WORKER_OUT_OF_MEMORY" ||
  (error instanceof RangeError && /allocation failed/i.test(error.message));

/** Puts an error into the command's terms. Only a fault of the program itself shows its stack. */
export function explainFailure(error: unknown): Failure {
  if (error instanceof NotedRefusal)
    return { lines: [...explain(error.refusal), ...error.notes], status: STATUS.refused };
  if (error instanceof MemoryError) return { lines: explain(error), status: STATUS.refused, reason: "out of memory" };
  if (error instanceof SpalError || error instanceof UsageError) {
    const lines = explain(error);
    return error.name === "PicardError"
      ? { lines, status: STATUS.notConverged, reason: "Picard step failed" }
      : { lines, status: STATUS.refused };
  }
  if (isOutOfMemory(error)) {
    return {
      lines: [`There is not enough memory: ${error.message}.`],
      status: STATUS.refused,
      reason: "out of memory",
    };
  }
  const trace = error instanceof Error && error.stack ? error.stack : String(error);
  const lines = ["An internal error occurred. Please report it.", ...trace.split("\n")];
  return { lines, status: STATUS.internalError, reason: "internal error" };
}

/** Tells of an error on standard error. With `json`, one that is not the input's fault also prints an object. */
export function reportFailure(error: unknown, terminal: Terminal, json: boolean): Status {
  const { lines, status, reason } = explainFailure(error);
  terminal.writeError(`spal: ${lines.map(printable).join("\n")}\n`);
  if (json && reason !== undefined) terminal.write(toJson({ converged: false, reason, message: lines.join("\n") }));
  return status;
}
