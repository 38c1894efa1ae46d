import { check, InputError } from "@spal/kernels";
import { type HeapMatrix, heap, runBlocks, runTeam } from "@spal/kernels/wasm";
import type { MemoryPlan } from "./memory-plan";
import { numeric } from "./module";
import { type Settings, VECTORS } from "./options";

/** The addresses of what a factorization keeps, and of what it needs only while it factors. */
export type Storage = MemoryPlan["lasting"]["sizes"];
type Workspace = MemoryPlan["passing"]["sizes"];

export interface PivotCounts {
  perturbedPivots: number;
  negativePivots: number;
}

/** Nanoseconds that one pass over A spends on an entry. */
const ENTRY_COST = 2;

/** The kernels take anything smaller than this, relative to F's largest entry, for zero. */
const NEGLIGIBLE = { single: 2 ** -56, double: 2 ** -480 };

/** One run of the numeric phase. Making it checks F's values; only `run` changes the factor. */
export class NumericPhase {
  /** A hash of A's pattern. */
  readonly fingerprint: bigint;

  private readonly A: HeapMatrix;
  private readonly plan: MemoryPlan;
  private readonly settings: Settings;
  private readonly factor: number;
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
    this.factor = storage.factor;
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
    const entry = numeric.exports.findMisfit(memory.source, memory.members);
    if (entry < 0) return;
    const row = heap.i32(A.rowStart, A.rows + 1).findIndex((start) => start > entry) - 1;
    const place = `row ${row}, column ${heap.i32(A.column, A.entries)[entry]}`;
    throw new InputError("A", `A has an entry in ${place}, for which the analysis has no room. Analyse A anew.`, entry);
  }

  run(): PivotCounts {
    const wasm = numeric.exports;
    const { A, plan, factor } = this;
    const { source, board } = this.memory;
    if (!this.settings.symmetric) {
      wasm.placeColumns(source, factor);
      if (wasm.hasMisfit(source)) this.checkFit();
      const deliver = { kernel: numeric.kernels.deliverParts, args: [source, factor] };
      runBlocks(plan.parts, plan.parts, ENTRY_COST * A.entries, [deliver]);
    }
    const members = this.setMembers();
    const { schedule, threads, cost } = plan.factorization;
    wasm.startFactorization(factor, source, schedule, board, threads);
    runTeam(threads, cost, {
      kernel: numeric.kernels.factorTree,
      args: [members[0], plan.memberBytes, schedule, board],
    });
    if (wasm.hasMisfit(source)) this.checkFit();
    return {
      perturbedPivots: members.reduce((sum, member) => sum + wasm.perturbedPivotsOf(member), 0),
      negativePivots: members.reduce((sum, member) => sum + wasm.negativePivotsOf(member), 0),
    };
  }

  private setMembers(): number[] {
    const { plan, factor } = this;
    const { perturbation, precision, pivotThreshold } = this.settings;
    const { source, members, stacks, keptBlocks } = this.memory;
    const leastPivot = Math.max(perturbation * (this.largest || 1), NEGLIGIBLE[precision]);
    return Array.from({ length: plan.factorization.threads }, (_, member) => {
      const address = members + member * plan.memberBytes;
      const end = stacks + plan.topStackBytes + member * plan.subtreeStackBytes;
      const start = member === 0 ? stacks : end - plan.subtreeStackBytes;
      numeric.exports.setMember(address, factor, source, start, end, keptBlocks, leastPivot, pivotThreshold);
      return address;
    });
  }
}

/** Finds out why F has an entry that is not finite. */
function refuseValues(A: HeapMatrix, storage: Storage): never {
  for (const name of VECTORS) check.finiteArray(name, heap.f64(storage[name], A.rows));
  check.finiteArray("A", heap.f64(A.value, A.entries));
  throw new InputError("A", "An entry of A overflows when it is multiplied by rowScale and columnScale.");
}
