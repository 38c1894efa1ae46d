import { InputError } from "../errors";
import { MAX_STAGES, type Schedule } from "../runtime/control";
import { heap } from "../runtime/heap";
import { runBlocks } from "../runtime/pool";
import { type Governor, governorFor } from "./governor";
import { wasm } from "./module";
import type { BlockOperation } from "./operation";
import { BY_STRETCHES, isSweep } from "./sweep";
import { BLOCK } from "./vector";

function disturbs(writer: BlockOperation, reader: BlockOperation): boolean {
  const place = reader.gathers === undefined ? -1 : writer.vectors.indexOf(reader.gathers);
  return place >= 0 && place < writer.writes;
}

/** Operations that run together, block by block while the block is in cache, with one barrier at the end. */
export class Pass {
  private readonly size: number;
  private readonly blocks: number;
  private readonly threads: number;
  private readonly governor: Governor | undefined;
  /** That of the latest product, kept for the passes between, so that each thread stays with the same blocks. */
  private order: Schedule | undefined;
  private operations: BlockOperation[] = [];
  /** Room for `capacity` totals, and as many sums for each block. */
  private sums = 0;
  private capacity = 0;
  private totals: Float64Array = new Float64Array(0);

  constructor(size: number, threads: number) {
    this.size = size;
    this.blocks = Math.ceil(size / BLOCK);
    this.threads = threads;
    this.governor = threads > 1 ? governorFor(this.blocks) : undefined;
    this.reserve(8);
  }

  /** Adds an operation, after running those before it if a block of one needs other blocks of another. */
  add(next: BlockOperation, results: number[]): void {
    for (const { length } of next.vectors) {
      if (length === this.size) continue;
      throw new InputError("vector", `A vector of length ${length} was used in a space of size ${this.size}.`);
    }
    if (disturbs(next, next)) throw new InputError("vector", "A product cannot overwrite its own input.");
    let barrier = this.operations.length === MAX_STAGES;
    for (const earlier of this.operations) barrier ||= disturbs(earlier, next) || disturbs(next, earlier);
    // A product has its own order of blocks.
    if (isSweep(next)) barrier ||= this.operations.some((earlier) => earlier.gathers !== undefined);
    if (barrier) this.finish(results);
    this.operations.push(next);
    if (!isSweep(next)) this.order = next.order ?? this.order;
  }

  /** Runs what has been added, and appends its sums to `results`. */
  finish(results: number[]): void {
    const { operations, blocks } = this;
    if (operations.length === 0) return;
    this.discard();
    let count = 0;
    let cost = 0;
    for (const operation of operations) {
      count += operation.sums;
      cost += operation.cost;
    }
    this.reserve(count);
    const blockSums = this.sums + 8 * this.capacity;
    let at = blockSums;
    for (const { args, sums } of operations) {
      args[0] = this.size;
      args[1] = at;
      args[2] = 8 * count;
      at += 8 * sums;
    }
    if (operations.some(isSweep)) runBlocks(this.threads, blocks, cost * this.size, operations, BY_STRETCHES);
    else this.execute(operations, cost * this.size);
    for (const { args, vectors } of operations) {
      // 0·∞ is NaN, which must not stay in the padding.
      if (!args.every(Number.isFinite)) for (const vector of vectors) vector.clearPadding();
    }
    if (count === 0) return;
    wasm.exports.addBlockSums(blocks, blockSums, 8 * count, count, this.sums);
    if (this.totals.length === 0) this.totals = heap.f64(this.sums, this.capacity);
    for (let k = 0; k < count; k++) results.push(this.totals[k]);
  }

  /** Forgets what has been added. */
  discard(): void {
    this.operations = [];
  }

  dispose(): void {
    if (this.sums !== 0) heap.free(this.sums);
    this.sums = 0;
    this.capacity = 0;
  }

  private execute(operations: readonly BlockOperation[], cost: number): void {
    const { governor, blocks } = this;
    if (governor === undefined) {
      runBlocks(this.threads, blocks, cost, operations, this.order);
      return;
    }
    const start = performance.now();
    runBlocks(governor.parallel ? this.threads : 1, blocks, cost, operations, this.order);
    governor.record(cost, performance.now() - start);
  }

  private reserve(count: number): void {
    if (count <= this.capacity) return;
    const capacity = Math.max(count, 2 * this.capacity);
    this.dispose();
    this.sums = heap.allocate(8 * capacity * (this.blocks + 1));
    this.capacity = capacity;
    this.totals = heap.f64(this.sums, capacity);
  }
}
