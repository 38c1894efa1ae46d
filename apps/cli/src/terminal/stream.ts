import { fstatSync, statSync, writeSync } from "node:fs";
import type { WriteStream } from "node:tty";
import { UsageError } from "../status";

export interface StandardStream {
  /** Present if the stream is a terminal. */
  readonly screen: WriteStream | undefined;
  write(text: string): void;
}

const FULL_PIPE_MILLISECONDS = 5;

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_MILLISECONDS);
    }
  }
}

/** Files and pipes are written directly, so text arrives before a long solve blocks the event loop. */
export function standardStream(name: "stdout" | "stderr"): StandardStream {
  const descriptor = name === "stdout" ? 1 : 2;
  const screen = fstatSync(descriptor).isCharacterDevice() && process[name].isTTY ? process[name] : undefined;
  // While the last thing that Node has examined is a pipe, its resolver leaves symbolic links unresolved, and would
  // load a linked package twice: two heaps.
  statSync(process.execPath, { throwIfNoEntry: false });
  if (screen) return { screen, write: (text) => void screen.write(text) };
  return {
    screen,
    write(text: string): void {
      try {
        writeAll(descriptor, Buffer.from(text));
      } catch (error) {
        // A reader that has left, as `head` does, is no reason to lose the solution or the exit status.
        const { code, message } = error as NodeJS.ErrnoException;
        if (name === "stderr" || code === "EPIPE" || code === "ECONNRESET" || code === "EOF") return;
        throw new UsageError(`Standard output cannot be written: ${message}.`);
      }
    },
  };
}
