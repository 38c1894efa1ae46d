import { CsrMatrix, check } from "@spal/kernels";
import { type Arena, type HeapMatrix, heap, withArena } from "@spal/kernels/wasm";
import type { Analysis } from "../analysis/analysis";
import { aligned, Layout } from "./layout";
import { numeric, RECORD_BYTES } from "./module";
import { type FactorOptions, type MemorySettings, readOptions } from "./options";

/** Nanoseconds of work that are worth a thread, with its memory. */
const LEAST_COST_PER_THREAD = 200_000;
const MOST_THREADS = 64;
/** Each part of the rows has a counter for every column, so more of them cost more than they save. */
const MOST_PARTS = 4;

/** A subtree is one task if it costs at most a thread's share of the whole divided by this. */
const FACTOR_TASKS_PER_THREAD = 2;
const SOLVE_TASKS_PER_THREAD = 8;
/** Tasks are merged until they cost this fraction of that limit. */
const LEAST_TASK = 1 / 16;

/** A job over the tree: its Schedule, its estimated nanoseconds on one core, and the threads that it can use. */
export interface Job {
  readonly schedule: number;
  readonly cost: number;
  readonly threads: number;
}

/** The schedules of a factorization and the sizes of all its arrays. Making it takes about 100 bytes a front. */
export class Plan {
  readonly size: number;
  readonly numberBytes: number;
  /** The Tree record. */
  readonly tree: number;
  readonly factorization: Job;
  readonly solve: Job;
  readonly borderEntries: number;
  readonly parts: number;
  readonly memberBytes: number;
  readonly topStackBytes: number;
  readonly subtreeStackBytes: number;
  readonly solveMemberBytes: number;

  /** What one right-hand side needs during a solve. */
  readonly lane;
  /** What the factorization keeps. */
  readonly lasting;
  /** What it needs only while it factors, apart from copies of A's entries. */
  readonly passing;

  private readonly symmetric: boolean;
  private readonly ownBytes: number;

  constructor(analysis: Analysis, { precision, symmetric, threads }: MemorySettings, owner: Arena) {
    const wasm = numeric.exports;
    const { size } = analysis;
    const { fronts, firstPivot, parent, borderStart } = analysis.tree;
    const before = heap.bytesInUse;
    const records = { tree: RECORD_BYTES, sizes: RECORD_BYTES, nodes: fronts * wasm.nodeBytes() };
    const { tree, sizes, nodes } = new Layout(records).allocate(owner);
    const numberBytes = precision === "single" ? 4 : 8;
    wasm.buildTree(tree, nodes, size, fronts, firstPivot, parent, borderStart);
    this.factorization = planJob(tree, fronts, false, threads, owner);
    wasm.planFactorMemory(tree, this.factorization.schedule, numberBytes, Number(symmetric), sizes);
    this.solve = planJob(tree, fronts, true, threads, owner);
    const updates = wasm.planUpdates(tree, this.solve.schedule);
    const [triangle, keptBlocks, topStacks, subtreeStacks, largestOrder, mostPivots] = heap.f64(sizes, 6);
    const members = this.factorization.threads;

    this.size = size;
    this.numberBytes = numberBytes;
    this.symmetric = symmetric;
    this.tree = tree;
    this.ownBytes = heap.bytesInUse - before;
    this.borderEntries = heap.i32(borderStart, fronts + 1)[fronts];
    this.parts = Math.min(members, MOST_PARTS);
    this.memberBytes = aligned(wasm.memberBytes(size, largestOrder));
    this.topStackBytes = aligned(Math.max(topStacks, subtreeStacks));
    this.subtreeStackBytes = aligned(subtreeStacks);
    this.solveMemberBytes = aligned(largestOrder * numberBytes + 16 * mostPivots);
    this.lane = new Layout({
      solution: 64 + size * numberBytes,
      updates: updates * numberBytes,
      members: this.solve.threads * this.solveMemberBytes,
    });
    this.lasting = new Layout({
      factor: RECORD_BYTES,
      sides: RECORD_BYTES,
      order: 4 * size,
      position: 4 * size,
      border: 4 * this.borderEntries,
      relative: 4 * this.borderEntries,
      rowScale: 8 * size,
      columnScale: 8 * size,
      shift: 8 * size,
      vector: 8 * size,
      lane: this.lane.bytes,
      exchanges: size * wasm.exchangeBytes(),
      lower: triangle,
      upper: symmetric ? 0 : triangle,
    });
    this.passing = new Layout({
      source: RECORD_BYTES,
      board: RECORD_BYTES,
      members: members * this.memberBytes,
      cursors: symmetric ? 0 : 4 * size * this.parts,
      keptBlocks,
      stacks: this.topStackBytes + (members - 1) * this.subtreeStackBytes,
    });
  }

  get lastingBytes(): number {
    return this.ownBytes + this.lasting.bytes;
  }

  /** The copy of the entries below the diagonal, of which there are at most `entries`. */
  lowerEntries(entries: number): Layout<"row" | "value"> {
    return new Layout({ row: 4 * entries, value: this.numberBytes * entries });
  }

  /** The most bytes in use at once while A is factored. With no A, its copies are left out. */
  peakBytes(A?: CsrMatrix | HeapMatrix): number {
    const entries = A?.entries ?? 0;
    const onHeap =
      A instanceof CsrMatrix ? new Layout({ a: 4 * this.size + 4, b: 4 * entries, c: 8 * entries }).bytes + 256 : 0;
    return this.lastingBytes + this.passing.bytes + onHeap + (this.symmetric ? 0 : this.lowerEntries(entries).bytes);
  }
}

function planJob(tree: number, fronts: number, solving: boolean, mostThreads: number, owner: Arena): Job {
  const wasm = numeric.exports;
  const cost = wasm.estimateCosts(tree, Number(solving));
  const threads = Math.max(Math.min(mostThreads, MOST_THREADS, Math.floor(cost / LEAST_COST_PER_THREAD)), 1);
  const shares = threads * (solving ? SOLVE_TASKS_PER_THREAD : FACTOR_TASKS_PER_THREAD);
  const capacity = threads === 1 ? 1 : Math.min(fronts, (3 * shares) / LEAST_TASK + 2);
  const { schedule, tasks } = new Layout({ schedule: RECORD_BYTES, tasks: capacity * wasm.taskBytes() }).allocate(
    owner,
  );
  // For one thread the whole tree is the top, and one task.
  const [limit, least] = threads === 1 ? [0, Infinity] : [cost / shares, (LEAST_TASK * cost) / shares];
  wasm.makeSchedule(tree, schedule, tasks, capacity, Number(solving), limit, least);
  return { schedule, cost, threads };
}

export function checkAnalysis(analysis: Analysis): void {
  if (typeof analysis?.tree?.fronts !== "number") check.refuse("analysis", "the result of analyse", analysis);
}

/**
 * The most bytes that `factor` takes at once with these options. Given the matrix, this includes the passing
 * copies of its entries: up to 12 bytes each unless it is symmetric, and 12 more unless it is on the heap.
 */
export function predictMemory(analysis: Analysis, options: FactorOptions = {}, A?: CsrMatrix | HeapMatrix): number {
  checkAnalysis(analysis);
  const settings = readOptions(options, analysis.size);
  return withArena((arena) => new Plan(analysis, settings, arena).peakBytes(A));
}
