import { FileError } from "@spal/io/node";
import { InputError, MemoryError, SpalError } from "@spal/kernels";
import { flagOf } from "./flags/values";
import { STATUS, type Status, UsageError } from "./status";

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
  if (error instanceof MemoryError) return [error.message, "spal solve --method spalbb needs no factor."];
  return [error.message];
}

/** Puts an error into the command's terms. Only a fault of the program itself shows its stack. */
export function explainFailure(error: unknown): { lines: string[]; status: Status } {
  if (error instanceof SpalError || error instanceof UsageError) {
    return { lines: explain(error), status: error.name === "PicardError" ? STATUS.notConverged : STATUS.refused };
  }
  const trace = error instanceof Error && error.stack ? error.stack : String(error);
  return { lines: ["An internal error occurred. Please report it.", ...trace.split("\n")], status: STATUS.refused };
}
