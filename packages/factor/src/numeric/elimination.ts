import { check, InputError } from "@spal/kernels";
import { type Arena, type HeapMatrix, heap, runBlocks, runTeam } from "@spal/kernels/wasm";
import { numeric } from "./module";
import { type Settings, VECTORS } from "./options";
import type { Plan } from "./plan";

/** The addresses of what a factorization keeps. */
export type Storage = Plan["lasting"]["offsets"];

export interface PivotCounts {
  perturbedPivots: number;
  negativePivots: number;
}

/** Nanoseconds that one pass over A spends on an entry. */
const ENTRY_COST = 2;

/** The kernels take anything smaller than this, relative to F's largest entry, for zero. */
const NEGLIGIBLE = { single: 2 ** -56, double: 2 ** -480 };

/** One run of the numeric phase. Making it reads A and takes all the memory; only `run` changes the factor. */
export class Elimination {
  private readonly plan: Plan;
  private readonly factor: number;
  private readonly source: number;
  private readonly board: number;
  private readonly members: number[] = [];

  constructor(A: HeapMatrix, plan: Plan, storage: Storage, settings: Settings, arena: Arena) {
    const wasm = numeric.exports;
    const { kernels } = numeric;
    const { source, board, members, cursors, keptBlocks, stacks } = plan.passing.allocate(arena);
    const { rowScale, columnScale, shift } = storage;
    const { parts } = plan;
    this.plan = plan;
    this.factor = storage.factor;
    this.source = source;
    this.board = board;

    const cost = ENTRY_COST * A.entries;
    wasm.setSource(
      source,
      plan.tree,
      A.rowStart,
      A.column,
      A.value,
      rowScale,
      columnScale,
      shift,
      parts,
      settings.symmetric ? 0 : cursors,
    );
    runBlocks(parts, parts, cost, [{ kernel: kernels.surveyParts, args: [source] }]);
    const largest = wasm.chooseScale(source);
    if (!Number.isFinite(largest)) refuseValues(A, storage);
    if (!settings.symmetric) {
      const { row, value } = plan.lowerEntries(wasm.placeColumns(source)).allocate(arena);
      wasm.setLowerEntries(source, row, value);
      runBlocks(parts, parts, cost, [{ kernel: kernels.copyParts, args: [source, Number(plan.numberBytes === 4)] }]);
    }

    const leastPivot = Math.max(settings.perturbation * (largest === 0 ? 1 : largest), NEGLIGIBLE[settings.precision]);
    for (let member = 0, start = stacks; member < plan.factorization.threads; member++) {
      const end = start + (member === 0 ? plan.topStackBytes : plan.subtreeStackBytes);
      this.members.push(members + member * plan.memberBytes);
      wasm.setMember(
        this.members[member],
        this.factor,
        source,
        start,
        end,
        keptBlocks,
        leastPivot,
        settings.pivotThreshold,
      );
      start = end;
    }
  }

  /** Throws what `run` would, if A has an entry outside the fronts. */
  checkFit(): void {
    numeric.exports.checkTree(this.members[0]);
    this.refuseMisfit();
  }

  run(): PivotCounts {
    const wasm = numeric.exports;
    const { members, board } = this;
    const { schedule, threads, cost } = this.plan.factorization;
    wasm.startFactorization(this.factor, this.source, schedule, board, threads);
    runTeam(threads, cost, {
      kernel: numeric.kernels.factorTree,
      args: [members[0], this.plan.memberBytes, schedule, board],
    });
    this.refuseMisfit();
    return {
      perturbedPivots: members.reduce((sum, member) => sum + wasm.perturbedPivotsOf(member), 0),
      negativePivots: members.reduce((sum, member) => sum + wasm.negativePivotsOf(member), 0),
    };
  }

  private refuseMisfit(): void {
    const index = numeric.exports.misfitOf(this.source);
    if (index < 0) return;
    const message = `A has an entry in row or column ${index} that the analysed pattern has no room for. Analyse it anew.`;
    throw new InputError("A", message, index);
  }
}

/** Finds out why F has an entry that is not finite. */
function refuseValues(A: HeapMatrix, storage: Storage): never {
  for (const name of VECTORS) check.finiteArray(name, heap.f64(storage[name], A.rows));
  check.finiteArray("A", heap.f64(A.value, A.entries));
  throw new InputError("A", "An entry of A overflows when it is multiplied by rowScale and columnScale.");
}
