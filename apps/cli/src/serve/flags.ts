import type { Command } from "commander";
import * as value from "../flags/values";

export interface ServeFlags {
  client?: number;
}

export function defineServe(command: Command): Command {
  return command
    .summary("solve for another program, over standard input and output")
    .description(
      "Answer requests in the binary protocol of docs/protocol.md, until standard input ends. The Python package starts this command itself.",
    )
    .option("--client <PID>", "end when this process does, even in the middle of a solve", value.wholeNumber(1));
}
