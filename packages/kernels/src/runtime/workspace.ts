import type { Peers } from "../vector/peers";
import type { Kernel } from "./control";
import { Arena } from "./heap";
import { runBlocks, runTeam } from "./pool";

/** A kernel whose first two arguments come from the pool. */
type PoolKernel<Rest extends number[]> = Kernel & Kernel<(first: number, second: number, ...rest: Rest) => unknown>;

/** Rows for each call of a kernel that runs on one thread. Optimised code takes over from one call to the next. */
const ROWS_PER_CALL = 512;

/** Calls `work` on ranges that cover the rows, in order. */
export function inRanges(rows: number, work: (first: number, last: number) => void): void {
  for (let first = 0; first < rows; first += ROWS_PER_CALL) work(first, Math.min(first + ROWS_PER_CALL, rows));
}

/**
 * What a thread claims at a time. These jobs have one stage, so nothing has to stay in cache, and in a new process
 * each claim runs slow JavaScript. A small job still comes in enough pieces to be shared evenly.
 */
const CLAIM_COST = 100_000;
const LEAST_CLAIMS = 16;
/** The most threads that get scratch memory of their own. */
const MOST_THREADS = 16;

/** Memory that is released together, and the threads that work on it. Costs are rough nanoseconds of one core. */
export class Workspace {
  readonly threads: number;
  /** Present if the matrices and vectors in it are this process's part of larger ones. */
  readonly peers: Peers | undefined;
  /** The memory that it holds. */
  bytes = 0;
  private readonly arena = new Arena();
  private readonly owned: { dispose(): void }[] = [];

  /** `threads` is an upper limit. */
  constructor(threads: number, peers?: Peers) {
    this.peers = peers;
    this.threads = Math.min(threads, MOST_THREADS);
  }

  /** The sum of a number over the processes. Whatever decides a branch goes through this or `max`. */
  sum(value: number): number {
    const values = [value];
    this.peers?.sum(values);
    return values[0];
  }

  max(value: number): number {
    return this.peers?.max(value) ?? value;
  }

  /** Takes memory, which is not zeroed. */
  allocate(bytes: number): number {
    this.bytes += bytes;
    return this.arena.allocate(bytes, "The preconditioner");
  }

  zeros(bytes: number): number {
    this.bytes += bytes;
    return this.arena.zeros(bytes, "The preconditioner");
  }

  copy(array: ArrayBufferView): number {
    this.bytes += array.byteLength;
    return this.arena.copy(array, "The preconditioner");
  }

  /** A vector with four lanes of zeros for each node. */
  lanes(nodes: number): number {
    return this.zeros(16 * nodes);
  }

  /** Another workspace with the same threads and peers, to be owned or disposed of. */
  fork(): Workspace {
    return new Workspace(this.threads, this.peers);
  }

  /** Has something else disposed of along with this. */
  own<Owned extends { readonly bytes: number; dispose(): void }>(owned: Owned): Owned {
    this.bytes += owned.bytes;
    this.owned.push(owned);
    return owned;
  }

  /** Runs `build` with another workspace, which is kept only if something comes of it. */
  attempt<Result>(build: (part: Workspace) => Result | undefined): Result | undefined {
    const part = this.fork();
    let result: Result | undefined;
    try {
      result = build(part);
      return result;
    } finally {
      if (result === undefined) part.dispose();
      else this.own(part);
    }
  }

  /** Runs `work` with another workspace, which is released however it ends. */
  withScratch<Result>(work: (scratch: Workspace) => Result): Result {
    const scratch = this.fork();
    try {
      return work(scratch);
    } finally {
      scratch.dispose();
    }
  }

  /** Calls `kernel(first, last, ...args)` on ranges that cover `count` independent items. */
  run<Rest extends number[]>(kernel: PoolKernel<Rest>, count: number, cost: number, ...args: NoInfer<Rest>): void {
    const grain = Math.max(Math.floor(count / Math.max(cost / CLAIM_COST, LEAST_CLAIMS)), 1);
    runBlocks(this.threads, count, cost, [{ kernel, args }], { grain });
  }

  /** Calls `kernel(member, cursor, ...args)` on each thread. They claim their work from the cursor, which starts at 0. */
  runTeam<Rest extends number[]>(kernel: PoolKernel<Rest>, cost: number, ...args: NoInfer<Rest>): void {
    this.withScratch((scratch) => {
      runTeam(this.threads, cost, { kernel, args: [scratch.zeros(4), ...args] });
    });
  }

  dispose(): void {
    for (const owned of this.owned.splice(0)) owned.dispose();
    this.arena.dispose();
  }
}
