import { readlinkSync } from "node:fs";
import { progressLine, silentProgress } from "../terminal/progress";
import type { Terminal } from "../terminal/terminal";

/** Whether that stream of the launcher is a terminal. Only Linux tells, and only on the launcher's own machine. */
function launcherShows(descriptor: 1 | 2): boolean {
  try {
    return /^\/dev\/(pts|tty)/.test(readlinkSync(`/proc/${process.ppid}/fd/${descriptor}`));
  } catch {
    return false;
  }
}

/**
 * Rank 0 speaks for all. Whatever the user's streams are, mpirun gives a rank a terminal for its standard output and
 * a pipe for its errors, so what counts is where mpirun's own streams lead.
 */
export function rankTerminal(terminal: Terminal, rank: number): Terminal {
  if (rank > 0) return { write() {}, writeError() {}, colours: false, progress: silentProgress };
  if (process.env.OMPI_COMM_WORLD_RANK === undefined) return terminal;
  const watched = launcherShows(2) && process.env.TERM !== "dumb";
  const progress = watched ? progressLine(terminal.writeError, () => 80) : silentProgress;
  const afterProgress = (stream: "write" | "writeError") => (text: string) => {
    progress.clear();
    terminal[stream](text);
  };
  const colours = terminal.colours && launcherShows(1);
  return { write: afterProgress("write"), writeError: afterProgress("writeError"), colours, progress };
}
