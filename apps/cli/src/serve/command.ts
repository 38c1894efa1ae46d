import { readSync } from "node:fs";
import { isatty } from "node:tty";
import { STATUS, type Status, UsageError } from "../status";
import { isBrokenPipe, whenReady, writeAll } from "../terminal/stream";
import type { ServeFlags } from "./flags";
import type { Channel } from "./frames";
import { serve } from "./serve";
import { endWithClient } from "./watchdog";

const STANDARD_STREAMS: Channel = {
  read(into) {
    try {
      return whenReady(() => readSync(0, into));
    } catch (error) {
      if (isBrokenPipe(error)) return 0;
      throw error;
    }
  },
  write: (bytes) => writeAll(1, bytes),
};

export async function serveCommand({ client }: ServeFlags): Promise<Status> {
  if (isatty(0) || isatty(1)) {
    throw new UsageError("serve talks to a program, in binary, and not to a terminal. Use spal solve for files.");
  }
  if (client !== undefined) endWithClient(client);
  try {
    return await serve(STANDARD_STREAMS);
  } catch (error) {
    if (isBrokenPipe(error)) return STATUS.done;
    throw error;
  }
}
