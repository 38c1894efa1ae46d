import { Worker } from "node:worker_threads";

const LOOK_MILLISECONDS = 250;

// A process that has died answers signal 0 until its own parent collects it, but its children are adopted at once.
const PROGRAM = `
const { client, isParent } = require("node:worker_threads").workerData;
function lives() {
  try {
    return isParent ? process.ppid === client : process.kill(client, 0);
  } catch (error) {
    return error.code === "EPERM";
  }
}
setInterval(() => lives() || process.kill(process.pid, "SIGKILL"), ${LOOK_MILLISECONDS});
`;

/** A factorization blocks the main thread, which would see the end of its input only minutes later. */
export function endWithClient(client: number): void {
  // Windows keeps the number of a parent that has gone.
  const isParent = process.ppid === client && process.platform !== "win32";
  new Worker(PROGRAM, { eval: true, execArgv: [], workerData: { client, isParent } }).unref();
}
