import { fstatSync, statSync, writeSync } from "node:fs";
import { UsageError } from "../status";

export interface Screen {
  readonly columns: number;
  readonly colours: boolean;
}

export interface StandardStream {
  /** Present if the stream is a terminal. */
  readonly screen: Screen | undefined;
  write(text: string): void;
}

const SHORTEST_NAP_MILLISECONDS = 0.05;
const LONGEST_NAP_MILLISECONDS = 5;
/** Node refuses to write 2 GiB at once. */
const MOST_WRITE_BYTES = 2 ** 30;

/** Repeats a read or a write until its pipe is ready. Node makes a pipe non-blocking when it starts a worker. */
export function whenReady(transfer: () => number): number {
  for (let nap = SHORTEST_NAP_MILLISECONDS; ; nap = Math.min(2 * nap, LONGEST_NAP_MILLISECONDS)) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, nap);
    }
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length; ) {
    written += whenReady(() => writeSync(descriptor, bytes.subarray(written, written + MOST_WRITE_BYTES)));
  }
}

/** Whether the program at the other end has left. */
export const isBrokenPipe = (error: unknown): boolean =>
  ["EPIPE", "ECONNRESET", "EOF"].includes((error as NodeJS.ErrnoException).code ?? "");

/** Files and pipes are written directly, so text arrives before a long solve blocks the event loop. */
export function standardStream(name: "stdout" | "stderr"): StandardStream {
  const descriptor = name === "stdout" ? 1 : 2;
  const tty = fstatSync(descriptor).isCharacterDevice() && process[name].isTTY ? process[name] : undefined;
  // While the last thing that Node has examined is a pipe, its resolver leaves symbolic links unresolved, and would
  // load a linked package twice: two heaps.
  statSync(process.execPath, { throwIfNoEntry: false });
  if (tty) {
    const screen = {
      get columns() {
        return tty.columns || 80;
      },
      colours: tty.hasColors(),
    };
    return { screen, write: (text) => void tty.write(text) };
  }
  return {
    screen: undefined,
    write(text: string): void {
      try {
        writeAll(descriptor, Buffer.from(text));
      } catch (error) {
        // A reader that has left, as `head` does, is no reason to lose the solution or the exit status.
        if (name === "stderr" || isBrokenPipe(error)) return;
        throw new UsageError(`Standard output cannot be written: ${(error as Error).message}.`);
      }
    },
  };
}
