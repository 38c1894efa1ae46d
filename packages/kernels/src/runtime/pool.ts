import { WorkerError } from "../errors";
import { type Attachment, type AttachmentChange, Connections, type Routine } from "./attachments";
import * as C from "./control";
import { heap } from "./heap";
import { startThread, type Thread } from "./platform";

/** A kernel with its arguments, less those that the pool puts in front. */
export interface Stage {
  readonly kernel: C.Kernel;
  readonly args: readonly number[];
}

const NO_BLOCKS: C.Schedule = { ways: 0, distance: 0, grain: 1 };

// Costs are rough nanoseconds of one core.
/** Below this, handing out a job costs more than it saves. */
const LEAST_PARALLEL_COST = 12_000;
/** What a thread claims at a time: enough to hide the claim, and little enough to stay in cache between stages. */
const CLAIM_COST = 3_000;
/** A thread on its own has nothing to share out, and saves calls by taking more. */
const LONE_CLAIM_COST = 24_000;
/** A worker takes tens of milliseconds to start, so none starts until this much work has gone without. */
const START_COST = 30_000_000;

/** A worker that holds a job and shows no progress for this long is taken for dead. */
const DEADLINE_SECONDS = 10;
/** In FAILED, where a worker would put its number. */
const CALLER_FAILED = -1;

/**
 * The worker threads. The caller always takes part and never waits for a worker to start or wake, so a job
 * completes with any number of them, down to none.
 */
class Pool {
  readonly control = C.createControl();
  /** Worker i is thread i + 1. */
  private readonly workers: (Thread | undefined)[] = [];
  private beats = 0;
  private silentSeconds = 0;
  private lastLook = 0;

  get teamSize(): number {
    return this.workers.length + 1;
  }

  growTo(teamSize: number): void {
    while (this.teamSize < teamSize) {
      const attached = Array.from(attachments, ([id, attachment]) => ({ id, attachment }));
      const changes = this.control.words[C.CHANGES];
      const setup = { ...this.control, memory: heap.memory, thread: this.teamSize, attached, changes };
      this.workers.push(startThread(setup, () => this.close()));
    }
  }

  /** A worker takes no job until it has received every change. */
  send(change: AttachmentChange): void {
    const { words } = this.control;
    for (const worker of this.workers) worker?.postMessage(change);
    Atomics.add(words, C.CHANGES, 1);
    for (let thread = 1; thread < this.teamSize; thread++) Atomics.notify(words, C.state(thread));
  }

  run(teamSize: number, blocks: number, stages: readonly Stage[], order: C.Schedule): void {
    const { words, job } = this.control;
    job[C.TEAM_SIZE] = teamSize;
    job[C.BLOCKS] = blocks;
    job[C.GRAIN] = order.grain;
    job[C.WAYS] = order.ways;
    job[C.DISTANCE] = order.distance;
    job[C.STAGES] = stages.length;
    job[C.HEAP_SIZE] = heap.size;
    let at = C.FIRST_STAGE;
    for (const { kernel, args } of stages) {
      if (args.length > C.MAX_ARGUMENTS) throw new RangeError(`A kernel takes at most ${C.MAX_ARGUMENTS} arguments.`);
      job[at++] = kernel.binaryAddress;
      job[at++] = kernel.binaryLength;
      job[at++] = kernel.index;
      job[at++] = args.length;
      for (const argument of args) job[at++] = argument;
    }
    const turns = C.turnsOf(blocks, order);
    for (let thread = 0; thread < teamSize; thread++) words[C.cursor(thread)] = C.shareStart(thread, teamSize, turns);
    for (let thread = 1; thread < teamSize; thread++) {
      Atomics.store(words, C.state(thread), C.POSTED);
      if (Atomics.load(words, C.asleep(thread)) !== 0) Atomics.notify(words, C.state(thread));
    }
    try {
      if (blocks === C.TEAM) stages[0].kernel.call(0, ...stages[0].args);
      else C.claimBlocks(this.control, 0, stages);
      this.collect(teamSize, (looks) => this.stall(looks));
      this.throwIfFailed();
    } catch (error) {
      this.abandon(teamSize);
      throw error;
    }
  }

  /** Called over and over while this thread waits for a worker; `looks` counts the calls of one wait. */
  stall(looks: number): void {
    this.throwIfFailed();
    if (this.waitedTooLong(looks)) {
      throw new WorkerError(`A worker thread died or has made no progress for ${DEADLINE_SECONDS} seconds.`);
    }
  }

  private throwIfFailed(): void {
    const thread = Atomics.load(this.control.words, C.FAILED);
    if (thread > 0) throw new WorkerError(`Worker thread ${thread} failed in the middle of its work.`);
  }

  // The thread is blocked, so a worker's exit event cannot reach it: silence is the only sign of death.
  private waitedTooLong(looks: number): boolean {
    const { words } = this.control;
    if (looks <= C.PATIENCE) {
      this.silentSeconds = 0;
      return false;
    }
    C.nap(words, C.FAILED, Atomics.load(words, C.FAILED), 0.05);
    const now = performance.now();
    const beats = Atomics.load(words, C.HEARTBEAT);
    // A long gap between two looks means that the whole process was suspended, which is not the worker's fault.
    this.silentSeconds = beats === this.beats ? this.silentSeconds + Math.min(now - this.lastLook, 100) / 1000 : 0;
    this.beats = beats;
    this.lastLook = now;
    return this.silentSeconds > DEADLINE_SECONDS;
  }

  /** Takes the job back from the workers that have not begun it, and waits for the others. */
  private collect(teamSize: number, wait: (looks: number) => void): void {
    const { words } = this.control;
    for (let thread = 1; thread < teamSize; thread++) {
      if (Atomics.compareExchange(words, C.state(thread), C.POSTED, C.IDLE) !== C.RUNNING) continue;
      for (let looks = 0; Atomics.load(words, C.state(thread)) === C.RUNNING; looks++) wait(looks);
    }
  }

  /** Lets the living workers leave a failed job, since the memory that they write to is about to be freed. */
  private abandon(teamSize: number): void {
    const { words } = this.control;
    Atomics.compareExchange(words, C.FAILED, 0, CALLER_FAILED);
    const silent = this.silentSeconds > DEADLINE_SECONDS;
    this.collect(teamSize, (looks) => {
      if (!silent && !this.waitedTooLong(looks)) return;
      for (let thread = 1; thread < teamSize; thread++) Atomics.store(words, C.state(thread), C.IDLE);
    });
    this.close();
  }

  private close(): void {
    if (pool === this) pool = undefined;
    for (const worker of this.workers.splice(0)) worker?.terminate();
  }
}

let pool: Pool | undefined;
let costWithoutWorkers = 0;

const attachments = new Map<number, Attachment>();
let connections: Connections | undefined;
/** The `watch` of the team kernel that is running, and whether this thread is in a call of it. */
let watcher: (() => void) | undefined;
let watching = false;

function watch(): void {
  if (watcher === undefined || watching) return;
  watching = true;
  try {
    watcher();
  } finally {
    watching = false;
  }
}

/** The calling thread's side of assembly/team.ts and assembly/attached.ts. */
export function ownConnections(): Connections {
  connections ??= new Connections(heap.memory, {
    heartbeat: watch,
    stall(looks: number): void {
      if (looks > C.PATIENCE) watch();
      pool?.stall(looks);
    },
  });
  return connections;
}

/** Lets the kernels of every thread reach a further memory or a routine, by the number that this returns. */
export function attach(attachment: Attachment): number {
  let id = 1;
  while (attachments.has(id)) id++;
  ownConnections().change({ id, attachment });
  attachments.set(id, attachment);
  pool?.send({ id, attachment });
  return id;
}

export function detach(id: number): void {
  ownConnections().change({ id });
  attachments.delete(id);
  pool?.send({ id });
}

/** This thread's connection to an attached routine. */
export const attachedRoutine = (id: number): Routine => ownConnections().routine(id);

/** Starts workers in the background, so that they are ready when work for `threads` threads comes. */
export function startWorkers(threads: number): void {
  if (threads < 2 || !heap.shared) return;
  pool ??= new Pool();
  pool.growTo(Math.min(threads, C.MAX_THREADS));
}

/**
 * Starts workers, and has them spend their idle time on the page faults of the heap from `from` to `to` bytes
 * beyond what is in use. The first touch of a page can cost more than all the arithmetic that is done on it.
 */
export function touchInBackground(threads: number, from: number, to: number): void {
  startWorkers(threads);
  const start = Math.max(heap.bytesInUse + from, heap.highWater);
  const end = heap.bytesInUse + Math.min(to, heap.bytesAvailable);
  if (threads < 2 || pool === undefined || start >= end || !heap.growTo(end)) return;
  const { words } = pool.control;
  Atomics.store(words, C.NEXT_TOUCH, Math.floor(start / C.TOUCH_BYTES));
  Atomics.store(words, C.LAST_TOUCH, Math.floor(end / C.TOUCH_BYTES));
  for (let thread = 1; thread < Math.min(threads, pool.teamSize); thread++) Atomics.notify(words, C.state(thread));
}

/** How many threads a job of this cost should have. Starts workers once they would have paid for themselves. */
function teamSizeFor(threads: number, cost: number): number {
  const wanted = Math.min(threads, Math.floor((2 * cost) / LEAST_PARALLEL_COST));
  // Work that a `watch` starts finds the workers busy.
  if (wanted < 2 || watching) return 1;
  if (wanted > (pool?.teamSize ?? 1)) {
    costWithoutWorkers += cost;
    if (costWithoutWorkers > START_COST) startWorkers(wanted);
  }
  return Math.min(wanted, pool?.teamSize ?? 1);
}

/**
 * Calls each stage as `kernel(first, last, ...args)` on ranges that cover blocks 0 to `blocks` − 1, on up to
 * `threads` threads, and returns when all are done. The stages of one range run in order on one thread, with
 * no barrier between them. `cost` estimates the whole job in nanoseconds of one core.
 */
export function runBlocks(
  threads: number,
  blocks: number,
  cost: number,
  stages: readonly Stage[],
  order: Partial<C.Schedule> = {},
): void {
  if (stages.length > C.MAX_STAGES) throw new RangeError(`A job has at most ${C.MAX_STAGES} stages.`);
  const teamSize = Math.min(teamSizeFor(threads, cost), blocks);
  const claim = teamSize > 1 ? CLAIM_COST : LONE_CLAIM_COST;
  const {
    ways = 0,
    distance = 0,
    grain = Math.max(Math.min(Math.ceil((claim * blocks) / (cost + 1)), blocks), 1),
  } = order;
  const schedule = { ways, distance: distance - (distance % grain), grain };
  if (pool !== undefined && teamSize > 1) {
    pool.run(teamSize, blocks, stages, schedule);
    return;
  }
  for (let turn = 0; turn < C.turnsOf(blocks, schedule); turn++)
    C.runTurn(stages, stages.length, turn, blocks, schedule);
}

/**
 * Calls `kernel(thread, ...args)` on this thread as thread 0, and on up to `threads` − 1 workers. The kernel
 * shares out its own work with atomics. A worker may join late or never, so thread 0 must be able to finish
 * alone. Waits go through assembly/team.ts. Returns when every thread that joined has returned.
 *
 * `watch` is called on this thread at its heartbeats and in its long waits. It may throw to end the job.
 */
export function runTeam(threads: number, cost: number, stage: Stage, watch?: () => void): void {
  const teamSize = teamSizeFor(threads, cost);
  const outer = watcher;
  watcher = watch;
  try {
    if (pool !== undefined && teamSize > 1) pool.run(teamSize, C.TEAM, [stage], NO_BLOCKS);
    else stage.kernel.call(0, ...stage.args);
  } finally {
    watcher = outer;
  }
}
