import { run } from "./run";
import { findAssignment, supervise } from "./supervision";
import { processStreams, processTerminal } from "./terminal/terminal";

function start(): Promise<number> {
  const assignment = findAssignment();
  if (assignment) return run(assignment.args, assignment.terminal, { interruption: assignment.interruption });
  const args = process.argv.slice(2);
  const streams = processStreams();
  const terminal = processTerminal(streams);
  return run(args, terminal, { supervise: () => supervise(new URL(import.meta.url), args, streams, terminal) });
}

start().then((status) => {
  process.exitCode = status;
});
