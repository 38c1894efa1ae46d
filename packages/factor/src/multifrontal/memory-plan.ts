import { CsrMatrix, check } from "@spal/kernels";
import { type Arena, type HeapMatrix, heap, withArena } from "@spal/kernels/wasm";
import type { Analysis } from "../symbolic/analysis";
import { ArraySizes, aligned, taken } from "./array-sizes";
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

/** The places within a lane, as assembly/multifrontal/right-hand-sides.ts describes it, and its size. */
interface Lane {
  readonly updatesAt: number;
  readonly membersAt: number;
  readonly memberBytes: number;
  readonly bytes: number;
}

/** The schedules of a factorization and the sizes of all its arrays. Making it takes about 100 bytes a front. */
export class MemoryPlan {
  /** The Tree record. */
  readonly tree: number;
  readonly factorization: Job;
  readonly solve: Job;
  readonly borderEntries: number;
  readonly parts: number;
  readonly memberBytes: number;
  readonly topStackBytes: number;
  readonly subtreeStackBytes: number;

  /** What one right-hand side needs during a solve. */
  readonly lane: Lane;
  /** What the factorization keeps. */
  readonly lasting;
  /** What it needs only while it factors. */
  readonly passing;

  /** What the plan itself has taken. */
  readonly ownBytes: number;

  constructor(analysis: Analysis, { precision, symmetric, threads }: MemorySettings, owner: Arena) {
    const wasm = numeric.exports;
    const { size } = analysis;
    const { fronts, firstPivot, parent, borderStart } = analysis.tree;
    const before = heap.bytesInUse;
    const records = { tree: RECORD_BYTES, sizes: RECORD_BYTES, nodes: fronts * wasm.nodeBytes() };
    const { tree, sizes, nodes } = new ArraySizes(records).allocate(owner);
    const numberBytes = precision === "single" ? 4 : 8;
    wasm.buildTree(tree, nodes, size, fronts, firstPivot, parent, borderStart);
    this.factorization = planJob(tree, fronts, false, threads, owner);
    wasm.planFactorMemory(tree, this.factorization.schedule, numberBytes, Number(symmetric), sizes);
    this.solve = planJob(tree, fronts, true, threads, owner);
    const updates = wasm.planUpdates(tree, this.solve.schedule);
    const [triangle, keptBlocks, topStacks, subtreeStacks, largestOrder, mostPivots] = heap.f64(sizes, 6);
    const members = this.factorization.threads;

    this.tree = tree;
    this.ownBytes = heap.bytesInUse - before;
    this.borderEntries = heap.i32(borderStart, fronts + 1)[fronts];
    this.parts = Math.min(members, MOST_PARTS);
    this.memberBytes = aligned(wasm.memberBytes(size, largestOrder));
    this.topStackBytes = aligned(Math.max(topStacks, subtreeStacks));
    this.subtreeStackBytes = aligned(subtreeStacks);
    const updatesAt = aligned(64 + size * numberBytes);
    const membersAt = updatesAt + aligned(updates * numberBytes);
    const laneMemberBytes = aligned(largestOrder * numberBytes + 16 * mostPivots);
    this.lane = {
      updatesAt,
      membersAt,
      memberBytes: laneMemberBytes,
      bytes: membersAt + this.solve.threads * laneMemberBytes,
    };
    this.lasting = new ArraySizes({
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
    this.passing = new ArraySizes({
      source: RECORD_BYTES,
      board: RECORD_BYTES,
      members: members * this.memberBytes,
      cursors: symmetric ? 0 : aligned(4 * size) * this.parts,
      keptBlocks,
      stacks: this.topStackBytes + (members - 1) * this.subtreeStackBytes,
      // Where the vectors of a refactorization wait until its input is known to be good.
      rowScale: 8 * size,
      columnScale: 8 * size,
      shift: 8 * size,
    });
  }

  get lastingBytes(): number {
    return this.ownBytes + this.lasting.bytes;
  }

  /** The most bytes in use at once, with the copy of A that is made unless it is on the heap. */
  peakBytes(A?: CsrMatrix | HeapMatrix): number {
    const copy = A instanceof CsrMatrix ? [A.rowStart, A.column, A.value] : [];
    return copy.reduce((sum, array) => sum + taken(array.byteLength), this.lastingBytes + this.passing.bytes);
  }
}

function planJob(tree: number, fronts: number, solving: boolean, mostThreads: number, owner: Arena): Job {
  const wasm = numeric.exports;
  const cost = wasm.estimateCosts(tree, Number(solving));
  const threads = Math.max(Math.min(mostThreads, MOST_THREADS, Math.floor(cost / LEAST_COST_PER_THREAD)), 1);
  const shares = threads * (solving ? SOLVE_TASKS_PER_THREAD : FACTOR_TASKS_PER_THREAD);
  // Every second task costs a LEAST_TASK of a share or more. The third part is room for the rounding of the costs.
  const capacity = threads === 1 ? 1 : Math.min(fronts, (3 * shares) / LEAST_TASK + 2);
  const { schedule, tasks } = new ArraySizes({ schedule: RECORD_BYTES, tasks: capacity * wasm.taskBytes() }).allocate(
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
 * The most bytes that `factor` takes at once with these options. While it runs, it also holds a copy of a matrix
 * that is not on the heap; give that matrix to have it counted.
 */
export function predictMemory(analysis: Analysis, options: FactorOptions = {}, A?: CsrMatrix | HeapMatrix): number {
  checkAnalysis(analysis);
  const settings = readOptions(options, analysis.size);
  return withArena((arena) => new MemoryPlan(analysis, settings, arena).peakBytes(A));
}
