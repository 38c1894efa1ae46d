import { check, InputError } from "@spal/kernels";
import { type Arena, type HeapMatrix, heap, runBlocks, runTeam } from "@spal/kernels/wasm";
import type { MemoryPlan } from "./memory-plan";
import { numeric } from "./module";
import { type Settings, VECTORS } from "./options";

/** The addresses of what a factorization keeps, and of what it needs only while it factors. */
export type Storage = MemoryPlan["arrays"]["lasting"]["sizes"];
type Workspace = MemoryPlan["arrays"]["passing"]["sizes"];

export interface PivotCounts {
  perturbedPivots: number;
  negativePivots: number;
}

/** Nanoseconds that one pass over A spends on an entry. */
const ENTRY_COST = 2;

/** Between two calls of `onProgress`: often enough for a display and for a prompt stop. */
const PROGRESS_MILLISECONDS = 100;

/** The kernels take anything smaller than this, relative to F's largest entry, for zero. */
const NEGLIGIBLE = { single: 2 ** -56, double: 2 ** -480 };

/** One run of the numeric phase. Making it checks F's values; only `run` changes the factor. */
export class NumericPhase {
  /** A hash of A's pattern. */
  readonly fingerprint: bigint;

  private readonly A: HeapMatrix;
  private readonly plan: MemoryPlan;
  private readonly settings: Settings;
  private readonly storage: Storage;
  private readonly memory: Workspace;
  /** F's largest entry, once F is scaled. */
  private readonly largest: number;

  constructor(A: HeapMatrix, plan: MemoryPlan, storage: Storage, memory: Workspace, settings: Settings) {
    const wasm = numeric.exports;
    const { rowScale, columnScale, shift } = storage;
    const { tree, parts } = plan;
    this.A = A;
    this.plan = plan;
    this.settings = settings;
    this.storage = storage;
    this.memory = memory;
    const { source } = memory;
    const cursors = settings.symmetric ? 0 : memory.cursors;
    wasm.setSource(source, tree, A.rowStart, A.column, A.value, rowScale, columnScale, shift, parts, cursors);
    runBlocks(parts, parts, ENTRY_COST * A.entries, [{ kernel: numeric.kernels.surveyParts, args: [source] }]);
    this.largest = wasm.chooseScale(source);
    this.fingerprint = wasm.fingerprintOf(source);
    if (!Number.isFinite(this.largest)) refuseValues(A, storage);
  }

  /** Throws if A has an entry outside the fronts. `run` finds that out far faster, but only by spoiling the factor. */
  checkFit(): void {
    const { A, memory } = this;
    const entry = numeric.exports.findMisfit(memory.source, memory.threads);
    if (entry < 0) return;
    const row = heap.i32(A.rowStart, A.rows + 1).findIndex((start) => start > entry) - 1;
    const place = `row ${row}, column ${heap.i32(A.column, A.entries)[entry]}`;
    throw new InputError("A", `A has an entry in ${place}, for which the analysis has no room. Analyse A anew.`, entry);
  }

  /** What it allocates in `arena` is not needed afterwards. */
  run(arena: Arena): PivotCounts {
    const wasm = numeric.exports;
    const { plan } = this;
    const { source, sharedStep } = this.memory;
    this.settings.onProgress?.(0);
    if (!this.settings.symmetric) this.deliver(arena);
    const fronts = this.setThreads();
    const { schedule, team, cost } = plan.factorization;
    wasm.startFactorization(this.storage.factor, source, schedule, sharedStep, team);
    const stage = { kernel: numeric.kernels.factorTree, args: [fronts[0], plan.threadBytes, schedule, sharedStep] };
    runTeam(team, cost, stage, this.progressWatch());
    if (wasm.hasMisfit(source)) this.checkFit();
    this.settings.onProgress?.(1);
    return {
      perturbedPivots: fronts.reduce((sum, front) => sum + wasm.perturbedPivotsOf(front), 0),
      negativePivots: fronts.reduce((sum, front) => sum + wasm.negativePivotsOf(front), 0),
    };
  }

  /** Takes the entries below the diagonal to where their fronts will look for them. */
  private deliver(arena: Arena): void {
    const wasm = numeric.exports;
    const { parts, deliversApart, numberBytes } = this.plan;
    const { factor, lower, upper } = this.storage;
    const { source } = this.memory;
    const count = wasm.placeColumns(source, factor, Number(deliversApart));
    if (wasm.hasMisfit(source)) this.checkFit();
    const apart = (): number => arena.allocate(count * numberBytes, "The factorization");
    wasm.setDelivery(source, deliversApart ? apart() : lower, deliversApart ? apart() : upper);
    runBlocks(parts, parts, ENTRY_COST * this.A.entries, [
      { kernel: numeric.kernels.deliverParts, args: [source, factor] },
    ]);
  }

  /** Lays out each thread's memory, and returns the addresses of their Front records. */
  private setThreads(): number[] {
    const wasm = numeric.exports;
    const { factorization, threadBytes, denseWork, arrays } = this.plan;
    const { perturbation, precision, pivotThreshold } = this.settings;
    const { source, threads, buffers, stacks, keptBlocks } = this.memory;
    const leastPivot = Math.max(perturbation * (this.largest || 1), NEGLIGIBLE[precision]);
    return Array.from({ length: factorization.threads }, (_, thread) => {
      const front = threads + thread * threadBytes;
      const end = stacks + arrays.topStackBytes + thread * arrays.subtreeStackBytes;
      const start = thread === 0 ? stacks : end - arrays.subtreeStackBytes;
      wasm.setThread(front, this.storage.factor, source, start, end, keptBlocks, leastPivot, pivotThreshold);
      wasm.setBackend(front, denseWork.routine, buffers + thread * arrays.bufferBytes);
      return front;
    });
  }

  private progressWatch(): (() => void) | undefined {
    const { onProgress } = this.settings;
    if (onProgress === undefined) return undefined;
    const { schedule, cost } = this.plan.factorization;
    let due = 0;
    return () => {
      if (performance.now() < due) return;
      // 0 and 1 are kept for the start and the end.
      onProgress((numeric.exports.costDone(schedule) + 1) / (cost + 2));
      due = performance.now() + PROGRESS_MILLISECONDS;
    };
  }
}

/** Finds out why F has an entry that is not finite. */
function refuseValues(A: HeapMatrix, storage: Storage): never {
  for (const name of VECTORS) check.finiteArray(name, heap.f64(storage[name], A.rows));
  check.finiteArray("A", heap.f64(A.value, A.entries));
  throw new InputError("A", "An entry of A overflows when it is multiplied by rowScale and columnScale.");
}
