// The program of a worker thread. The build bundles it into a string, so users' bundlers have no file to find.
import * as C from "./control";

/** Looks at the mailbox before going to sleep: a few hundred microseconds, which spans the gap between two steps. */
const SPINS = 60_000;
const SYSTEM_PAGE = 4096;

export function serve(setup: C.WorkerSetup): void {
  const { words, job, memory, member } = setup;
  const modules = new Map<number, C.KernelFunction[]>();
  const stages = Array.from({ length: C.MAX_STAGES }, () => ({
    kernel: { call: (() => {}) as C.KernelFunction },
    args: [] as number[],
  }));
  let heapSize = 0;

  const team = {
    heartbeat: (): void => void Atomics.add(words, C.HEARTBEAT, 1),
    stall(looks: number): void {
      if (Atomics.load(words, C.FAILED) !== 0) throw new Error("Another member failed.");
      if (looks > C.PATIENCE) C.nap(words, C.FAILED, 0, 0.05);
    },
  };

  function exportsAt(address: number, length: number): C.KernelFunction[] {
    let exports = modules.get(address);
    if (exports === undefined) {
      const module = new WebAssembly.Module(new Uint8Array(memory.buffer, address, length).slice());
      const instance = new WebAssembly.Instance(module, { env: { memory }, team });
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
    if (job[C.BLOCKS] === C.TEAM) stages[0].kernel.call(member, ...stages[0].args);
    else C.claimBlocks(setup, member, stages);
  }

  const state = C.state(member);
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
    Atomics.store(words, C.asleep(member), 1);
    Atomics.wait(words, state, C.IDLE);
    Atomics.store(words, C.asleep(member), 0);
  }

  while (Atomics.load(words, C.FAILED) === 0) {
    awaitJob();
    if (Atomics.compareExchange(words, state, C.POSTED, C.RUNNING) !== C.POSTED) continue;
    try {
      runJob();
    } catch {
      Atomics.compareExchange(words, C.FAILED, 0, member);
    }
    Atomics.store(words, state, C.IDLE);
  }
}
