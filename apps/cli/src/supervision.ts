// Node hears a signal only on its main thread, and only between tasks, whereas a solve is one long task. So a solve
// that may run long is given to a worker, while the main thread listens and tells it through shared memory.
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import type { Status } from "./status";
import { type Screen, type StandardStream, standardStream } from "./terminal/stream";
import { type Streams, type Terminal, terminalOn } from "./terminal/terminal";

/** What a supervised solve knows of signals. */
export interface Interruption {
  /** For each step. From the first call on there is an iterate to save, so a signal no longer ends the process. */
  isRequested(): boolean;
  /** From now on, no signal ends the process before the run is over. */
  beginWriting(): void;
}

const PHASE = { settingUp: 0, iterating: 1, writing: 2 };
const SLOT = { phase: 0, requested: 1 };
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** npm and npx pass on the Ctrl-C that the terminal has already sent, so that one arrives twice. */
const ECHO_MILLISECONDS = 100;

interface Assignment {
  readonly args: readonly string[];
  readonly state: Int32Array;
  readonly screens: Record<keyof Streams, Screen | undefined>;
}

type Message = readonly [stream: keyof Streams, text: string];

/** Runs a command line in a worker that loads `program`, the command's own file. */
export function supervise(
  program: URL,
  args: readonly string[],
  streams: Streams,
  terminal: Terminal,
): Promise<Status> {
  const state = new Int32Array(new SharedArrayBuffer(8));
  const screenOf = ({ screen }: StandardStream) => screen && { columns: screen.columns, colours: screen.colours };
  const assignment: Assignment = {
    args,
    state,
    screens: { stdout: screenOf(streams.stdout), stderr: screenOf(streams.stderr) },
  };
  const worker = new Worker(program, { argv: [...args], workerData: { assignment } });
  const stopListening = () => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
  let firstAt = Infinity;

  function onSignal(signal: NodeJS.Signals): void {
    const phase = Atomics.load(state, SLOT.phase);
    if (phase === PHASE.settingUp || (phase === PHASE.iterating && performance.now() - firstAt > ECHO_MILLISECONDS)) {
      stopListening();
      process.kill(process.pid, signal);
    } else if (Atomics.exchange(state, SLOT.requested, 1) === 0 && phase === PHASE.iterating) {
      firstAt = performance.now();
      if (streams.stderr.screen)
        terminal.writeError("\nStopping after this step. Press Ctrl-C again to end at once.\n");
    }
  }

  for (const signal of SIGNALS) process.on(signal, onSignal);
  worker.on("message", ([stream, text]: Message) => streams[stream].write(text));
  return new Promise<Status>((resolve, reject) => {
    worker.on("error", reject).on("exit", (status) => resolve(status as Status));
  }).finally(stopListening);
}

/** In the worker of `supervise`, what it is to run and with what. Only the main thread can write to a terminal. */
export function findAssignment():
  | { args: readonly string[]; terminal: Terminal; interruption: Interruption }
  | undefined {
  if (isMainThread || workerData?.assignment === undefined) return undefined;
  const { args, state, screens }: Assignment = workerData.assignment;
  const streamOf = (name: keyof Streams): StandardStream =>
    screens[name] === undefined
      ? standardStream(name)
      : { screen: screens[name], write: (text) => parentPort?.postMessage([name, text] satisfies Message) };
  const interruption: Interruption = {
    isRequested() {
      Atomics.store(state, SLOT.phase, PHASE.iterating);
      return Atomics.load(state, SLOT.requested) === 1;
    },
    beginWriting: () => void Atomics.store(state, SLOT.phase, PHASE.writing),
  };
  return { args, terminal: terminalOn({ stdout: streamOf("stdout"), stderr: streamOf("stderr") }), interruption };
}
