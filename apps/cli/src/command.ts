import { run } from "./run";
import { findAssignment, supervise } from "./supervision";
import { standardStream } from "./terminal/stream";
import { terminalOn } from "./terminal/terminal";

function start(): Promise<number> {
  const assignment = findAssignment();
  if (assignment) return run(assignment.args, assignment.terminal, { interruption: assignment.interruption });
  const args = process.argv.slice(2);
  const streams = { stdout: standardStream("stdout"), stderr: standardStream("stderr") };
  const terminal = terminalOn(streams);
  return run(args, terminal, { supervise: () => supervise(new URL(import.meta.url), args, streams, terminal) });
}

start().then((status) => {
  process.exitCode = status;
});
