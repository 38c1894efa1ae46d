import { InputError } from "@spal/kernels";
import { type Arena, type HeapMatrix, heap, inRanges, runBlocks, withArena } from "@spal/kernels/wasm";
import type { FactorOptions } from "../multifrontal/options";
import { patternOf } from "../symbolic/module";
import { copyLeaves, type Leaves } from "./leaves";
import { ENTRY_COST, PURPOSE, wasm } from "./module";

/** A complement of at most this order is summed as a full matrix. */
const LARGEST_DENSE = 96;
const DENSE_BLOCKS = 16;
const MOST_PARTS = 8;
/** The word of a Split in assembly/condensation/split.ts at which its counts begin. */
const COUNTS = 11;

export interface SplitOptions extends Pick<FactorOptions, "rowScale" | "columnScale" | "shift" | "symmetric"> {
  /** Whether the stored zeros of A have their places in S. */
  readonly keepsZeros?: boolean;
}

/** F = [D U; L R] with the leaves first. It holds D, U and L, which outlive A, and forms S = R − L·D⁻¹·U. */
export class Split {
  readonly leaves: Leaves;
  readonly perturbedPivots: number;
  readonly negativePivots: number;
  /** Heap addresses: the record, its Couplings, and its f64 arrays. */
  readonly record: number;
  readonly upper: number;
  readonly lower: number;
  readonly rowScale: number;
  readonly columnScale: number;
  readonly shift: number;
  readonly inversePivot: number;
  private readonly threads: number;
  /** Rough nanoseconds of one pass over A. */
  private readonly passCost: number;

  constructor(A: HeapMatrix, leaves: Leaves, options: SplitOptions, threads: number, owner: Arena) {
    const { placeRows, gatherColumns } = wasm.exports;
    this.leaves = copyLeaves(leaves, owner);
    const { count, kept, order, place } = this.leaves;
    const vector = (given: Float64Array | undefined, otherwise: number): number => {
      const address = owner.allocate(8 * A.rows, PURPOSE);
      if (given === undefined) heap.f64(address, A.rows).fill(otherwise);
      else heap.f64(address, A.rows).set(given);
      return address;
    };
    const couplings = (): number =>
      owner.copy(Int32Array.of(owner.allocate(4 * count, PURPOSE), owner.allocate(4 * count, PURPOSE), 0, 0), PURPOSE);
    const makeRoom = (record: number, entries: number): void => {
      const arrays = [owner.allocate(4 * entries, PURPOSE), owner.allocate(8 * entries, PURPOSE)];
      heap.i32(record, 4).set(arrays, 2);
    };
    this.threads = threads;
    this.passCost = ENTRY_COST * A.entries;
    this.rowScale = vector(options.rowScale, 1);
    this.columnScale = vector(options.columnScale, 1);
    this.shift = vector(options.shift, 0);
    this.inversePivot = owner.allocate(8 * count, PURPOSE);
    this.upper = couplings();
    this.lower = options.symmetric ? this.upper : couplings();
    const vectors = [this.rowScale, this.columnScale, this.shift, this.inversePivot];
    const fields = [
      patternOf(A, A.rows, owner, !options.keepsZeros),
      count,
      kept,
      order,
      place,
      ...vectors,
      this.upper,
      this.lower,
      0,
      0,
      0,
    ];
    this.record = owner.copy(new Int32Array(fields), PURPOSE);

    const entries = placeRows(this.record);
    makeRoom(this.upper, entries);
    runBlocks(threads, count, ENTRY_COST * entries, [{ kernel: wasm.kernels.gatherRows, args: [this.record] }]);
    const [misfits, perturbedPivots, negativePivots] = heap.i32(this.record + 4 * COUNTS, 3);
    if (misfits > 0)
      throw new InputError("A", "A couples unknowns that the analysis took for independent. Analyse A anew.");
    this.perturbedPivots = perturbedPivots;
    this.negativePivots = negativePivots;
    if (options.symmetric) return;
    makeRoom(this.lower, A.entries - entries);
    gatherColumns(this.record);
  }

  /** S, for which A must still be on the heap. */
  complement(arena: Arena): HeapMatrix {
    return this.leaves.kept <= LARGEST_DENSE ? this.denseComplement(arena) : this.sparseComplement(arena);
  }

  private emptyComplement(entries: number, arena: Arena): HeapMatrix {
    const rows = this.leaves.kept;
    const [column, value] = [arena.allocate(4 * entries, PURPOSE), arena.allocate(8 * entries, PURPOSE)];
    return { rows, columns: rows, entries, rowStart: arena.zeros(4 * (rows + 1), PURPOSE), column, value };
  }

  private denseComplement(owner: Arena): HeapMatrix {
    const { accumulateDense, finishDenseRows } = wasm.kernels;
    const { threads, passCost } = this;
    const { kept } = this.leaves;
    const S = this.emptyComplement(kept * kept, owner);
    withArena((arena) => {
      const args = [this.record, DENSE_BLOCKS, arena.allocate(8 * DENSE_BLOCKS * S.entries, PURPOSE)];
      runBlocks(threads, DENSE_BLOCKS, passCost, [{ kernel: accumulateDense, args }]);
      runBlocks(threads, kept, passCost / 2, [{ kernel: finishDenseRows, args: [...args, patternOf(S, kept, arena)] }]);
    });
    return S;
  }

  private sparseComplement(arena: Arena): HeapMatrix {
    const { boundRows, packParts } = wasm.exports;
    const { kept } = this.leaves;
    const parts = Math.min(this.threads, MOST_PARTS);
    const bound = arena.allocate(4 * kept, PURPOSE);
    let room = 0;
    inRanges(kept, (first, last) => {
      room += boundRows(first, last, this.record, bound);
    });
    const S = this.emptyComplement(room, arena);
    const pattern = patternOf(S, kept, arena);
    const cuts = arena.copy(cutEvenly(heap.i32(bound, kept), room, parts), PURPOSE);
    withArena((scratch) => {
      const args = [this.record, pattern, cuts, scratch.allocate(16 * kept * parts, PURPOSE)];
      runBlocks(parts, parts, this.passCost + ENTRY_COST * room, [{ kernel: wasm.kernels.formParts, args }]);
    });
    return { ...S, entries: packParts(pattern, parts, cuts) };
  }
}

/** For each part, and for the end of the last: its first row, and the room that the rows before it take. */
function cutEvenly(bound: Int32Array, room: number, parts: number): Int32Array {
  const cuts = new Int32Array(2 * parts + 2);
  for (let part = 1, row = 0, taken = 0; part <= parts; part++) {
    while (taken * parts < room * part) taken += bound[row++];
    cuts.set([row, taken], 2 * part);
  }
  return cuts;
}
