import { isatty } from "node:tty";
import { STATUS } from "../status";
import { type ProgressLine, progressLine, silentProgress } from "./progress";

/** Where the command's text goes. */
export interface Terminal {
  write(text: string): void;
  writeError(text: string): void;
  /** Whether standard output shows colours. */
  readonly colours: boolean;
  readonly progress: ProgressLine;
}

export function processTerminal(): Terminal {
  const ignore = (): void => {};
  const writeError = (text: string): void => {
    if (process.stderr.listenerCount("error") === 0) process.stderr.on("error", ignore);
    process.stderr.write(text);
  };
  // A reader that has left, as `head` does, is no reason to lose the solution or the exit status.
  process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    if (code === "EPIPE") return;
    writeError(`spal: Standard output cannot be written: ${message}.\n`);
    process.once("exit", () => {
      process.exitCode = STATUS.refused;
    });
  });
  const interactive = isatty(2) && process.env.TERM !== "dumb";
  const progress = interactive ? progressLine(writeError, () => process.stderr.columns || 80) : silentProgress;
  return {
    write(text: string): void {
      progress.clear();
      process.stdout.write(text);
    },
    writeError,
    colours: process.stdout.isTTY === true && process.stdout.hasColors(),
    progress,
  };
}
