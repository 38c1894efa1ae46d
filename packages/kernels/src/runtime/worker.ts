// The program of a worker thread. The build bundles it into a string, so users' bundlers have no file to find.
import { type AttachmentChange, Connections, collectGarbage } from "./attachments";
import * as C from "./control";

/** Looks at the mailbox before going to sleep: a few hundred microseconds, which spans the gap between two steps. */
const SPINS = 60_000;
const SYSTEM_PAGE = 4096;

/** What a worker is started with. */
export interface WorkerSetup extends C.Control {
  readonly memory: WebAssembly.Memory;
  readonly thread: number;
  /** What is attached so far, and the count of changes that this stands for. */
  readonly attached: AttachmentChange[];
  readonly changes: number;
}

/** Runs jobs, and returns to the event loop only to receive a change of the attachments through `listen`. */
export function serve(setup: WorkerSetup, listen: (receive: (change: AttachmentChange) => void) => void): void {
  const { words, job, memory, thread } = setup;
  let { changes } = setup;
  const modules = new Map<number, C.KernelFunction[]>();
  const stages = Array.from({ length: C.MAX_STAGES }, () => ({
    kernel: { call: (() => {}) as C.KernelFunction },
    args: [] as number[],
  }));
  let heapSize = 0;

  function leaveIfFailed(): void {
    if (Atomics.load(words, C.FAILED) !== 0) throw new Error("Another thread failed.");
  }

  const connections = new Connections(memory, {
    heartbeat(): void {
      leaveIfFailed();
      Atomics.add(words, C.HEARTBEAT, 1);
    },
    stall(looks: number): void {
      leaveIfFailed();
      if (looks > C.PATIENCE) C.nap(words, C.FAILED, 0, 0.05);
    },
  });

  function exportsAt(address: number, length: number): C.KernelFunction[] {
    let exports = modules.get(address);
    if (exports === undefined) {
      const module = new WebAssembly.Module(new Uint8Array(memory.buffer, address, length).slice());
      const instance = new WebAssembly.Instance(module, { ...connections.imports, env: { memory } });
      exports = Object.values(instance.exports) as C.KernelFunction[];
      modules.set(address, exports);
    }
    return exports;
  }

  function runJob(): void {
    if (job[C.HEAP_SIZE] !== heapSize) {
      // Brings this thread's idea of the memory's size up to date; atomic and bulk operations check against it.
      memory.grow(0);
      heapSize = job[C.HEAP_SIZE];
    }
    for (let s = 0, at = C.FIRST_STAGE; s < job[C.STAGES]; s++) {
      const { kernel, args } = stages[s];
      kernel.call = exportsAt(job[at++], job[at++])[job[at++]];
      // A function ignores arguments beyond its own, so those of earlier jobs can stay.
      for (let a = 0, count = job[at++]; a < count; a++) args[a] = job[at++];
    }
    if (job[C.BLOCKS] === C.TEAM) stages[0].kernel.call(thread, ...stages[0].args);
    else C.claimBlocks(setup, thread, stages);
  }

  const state = C.state(thread);
  const upToDate = (): boolean => Atomics.load(words, C.CHANGES) <= changes;

  /** Takes the page faults of memory that will soon be used, until a job comes. Adding 0 leaves the contents alone. */
  function touchAhead(): void {
    const last = Atomics.load(words, C.LAST_TOUCH);
    if (Atomics.load(words, C.NEXT_TOUCH) >= last) return;
    memory.grow(0);
    const heap = new Int32Array(memory.buffer);
    while (Atomics.load(words, state) !== C.POSTED) {
      const unit = Atomics.add(words, C.NEXT_TOUCH, 1);
      if (unit >= last) return;
      for (let byte = 0; byte < C.TOUCH_BYTES; byte += SYSTEM_PAGE)
        Atomics.add(heap, (unit * C.TOUCH_BYTES + byte) / 4, 0);
    }
  }

  function awaitJob(): void {
    touchAhead();
    for (let looks = 0; looks < SPINS; looks++) if (Atomics.load(words, state) === C.POSTED) return;
    Atomics.store(words, C.asleep(thread), 1);
    if (upToDate()) Atomics.wait(words, state, C.IDLE);
    Atomics.store(words, C.asleep(thread), 0);
  }

  function runJobs(): void {
    while (Atomics.load(words, C.FAILED) === 0 && upToDate()) {
      awaitJob();
      // In this order: the changes that a job relies on are counted before it is posted.
      if (Atomics.load(words, state) !== C.POSTED || !upToDate()) continue;
      if (Atomics.compareExchange(words, state, C.POSTED, C.RUNNING) !== C.POSTED) continue;
      // The caller may have taken that job back in the meantime, and posted a later one.
      if (upToDate()) tryJob();
      Atomics.store(words, state, C.IDLE);
    }
  }

  function tryJob(): void {
    try {
      runJob();
    } catch {
      Atomics.compareExchange(words, C.FAILED, 0, thread);
    }
  }

  // A worker that cannot connect ends with the error, and the other threads do its share.
  listen((change) => {
    connections.change(change);
    if (change.attachment === undefined) collectGarbage();
    changes++;
    // Not from within this handler, which would keep its message, and any memory in it, alive.
    setTimeout(runJobs);
  });
  while (setup.attached.length > 0) connections.change(setup.attached.pop() as AttachmentChange);
  runJobs();
}
