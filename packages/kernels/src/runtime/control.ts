// The control block through which the calling thread (thread 0) hands a job to the workers (threads 1, 2, …).

/** A kernel as the pool sees it. Each module declares the true signatures of its own. */
export type KernelFunction = (...args: number[]) => void;

/** An exported function that the worker threads can call too. */
export interface Kernel<Call = KernelFunction> {
  readonly call: Call;
  /** Where a worker finds the module's binary. */
  readonly binaryAddress: number;
  readonly binaryLength: number;
  /** The function's place among the module's exports. */
  readonly index: number;
}

export const MAX_THREADS = 64;
export const MAX_STAGES = 8;
export const MAX_ARGUMENTS = 14;

/** 32-bit words between values that different threads write: two cache lines, as processors fetch them in pairs. */
const STRIDE = 32;

// Positions in the Int32Array.
export const FAILED = 0;
/** How many changes of the attachments have been sent to the workers. */
export const CHANGES = 1;
export const HEARTBEAT = STRIDE;
/** Idle workers touch the pages from NEXT_TOUCH up to LAST_TOUCH, which count in units of TOUCH_BYTES. */
export const NEXT_TOUCH = 2 * STRIDE;
export const LAST_TOUCH = NEXT_TOUCH + 1;
export const TOUCH_BYTES = 65536;
export const state = (thread: number): number => (3 + 2 * thread) * STRIDE;
export const asleep = (thread: number): number => state(thread) + 1;
/** The next unclaimed turn of a thread's share. */
export const cursor = (thread: number): number => state(thread) + STRIDE;
const WORDS = state(MAX_THREADS);

// A worker's states. The caller may take back a job that is still POSTED, so it never waits for a worker to wake.
export const IDLE = 0;
export const POSTED = 1;
export const RUNNING = 2;

// Positions in the Float64Array, which describes the job.
export const TEAM_SIZE = 0;
/** The number of blocks, or TEAM for a kernel that schedules its own work. */
export const BLOCKS = 1;
export const TEAM = -1;
export const GRAIN = 2;
export const STAGES = 3;
export const HEAP_SIZE = 4;
export const WAYS = 5;
export const DISTANCE = 6;
/** Each stage follows as: binary address, binary length, export index, argument count, arguments. */
export const FIRST_STAGE = 7;
const NUMBERS = FIRST_STAGE + MAX_STAGES * (4 + MAX_ARGUMENTS);

export interface Control {
  readonly words: Int32Array;
  readonly job: Float64Array;
}

export function createControl(): Control {
  const buffer = new SharedArrayBuffer(4 * WORDS + 8 * NUMBERS);
  return { words: new Int32Array(buffer, 0, WORDS), job: new Float64Array(buffer, 4 * WORDS, NUMBERS) };
}

/** One kernel of a job, ready to be called on a range of blocks. */
export interface Call {
  readonly kernel: { readonly call: KernelFunction };
  readonly args: readonly number[];
}

/** The first turn of a thread's share. Shares are contiguous, so each core finds its rows in its own cache. */
export const shareStart = (thread: number, teamSize: number, turns: number): number =>
  Math.floor((thread * turns) / teamSize);

/**
 * An order of the blocks, which a thread takes in turns of `grain`. The turns alternate between `ways` ways that start
 * at blocks 0, d, 2d, …, for a `distance` d that is a multiple of the grain. The blocks beyond the ways are spread
 * evenly among them, which brings the multipliers of a mesh to the same time and thread as the unknowns beside them.
 */
export interface Schedule {
  readonly ways: number;
  readonly distance: number;
  readonly grain: number;
}

export const turnsOf = (blocks: number, { grain }: Schedule): number => Math.ceil(blocks / grain);

/** Runs the first `count` stages on the blocks of one turn. */
export function runTurn(stages: readonly Call[], count: number, turn: number, blocks: number, order: Schedule): void {
  const { ways, distance, grain } = order;
  const turns = turnsOf(blocks, order);
  const beyond = turns - (ways * distance) / grain;
  const beyondBefore = Math.floor((turn * beyond) / turns);
  const inWays = turn - beyondBefore;
  const first =
    Math.floor(((turn + 1) * beyond) / turns) > beyondBefore
      ? ways * distance + beyondBefore * grain
      : (inWays % ways) * distance + Math.floor(inWays / ways) * grain;
  const last = Math.min(first + grain, blocks);
  for (let s = 0; s < count; s++) {
    const { call } = stages[s].kernel;
    call(first, last, ...stages[s].args);
  }
}

/**
 * Works through the thread's own share, then through what is left of the others'. The very last turn comes first in
 * its share: it has the dense rows of a matrix, if there are any, and no other thread could help with them at the end.
 */
export function claimBlocks({ words, job }: Control, thread: number, stages: readonly Call[]): void {
  const teamSize = job[TEAM_SIZE];
  const order = { ways: job[WAYS], distance: job[DISTANCE], grain: job[GRAIN] };
  const turns = turnsOf(job[BLOCKS], order);
  for (let visit = 0; visit < teamSize; visit++) {
    const owner = (thread + visit) % teamSize;
    const start = shareStart(owner, teamSize, turns);
    const end = shareStart(owner + 1, teamSize, turns);
    for (;;) {
      const claim = Atomics.add(words, cursor(owner), 1);
      if (claim >= end) break;
      const turn = end < turns ? claim : (claim === start ? end : claim) - 1;
      runTurn(stages, job[STAGES], turn, job[BLOCKS], order);
    }
  }
}

/** Looks before a waiting thread starts to nap, which frees its core for a thread that has none. */
export const PATIENCE = 20_000;

/** Sleeps for up to `milliseconds` while words[index] is `value`. False on a browser's main thread, which may not. */
export function nap(words: Int32Array, index: number, value: number, milliseconds: number): boolean {
  try {
    Atomics.wait(words, index, value, milliseconds);
    return true;
  } catch {
    return false;
  }
}
