import { type Arena, type HeapMatrix, heap, inRanges, withArena } from "@spal/kernels/wasm";
import { patternOf } from "../symbolic/module";
import type { AnalyseOptions } from "../symbolic/options";
import { PURPOSE, wasm } from "./module";

/** Unknowns that are not coupled to each other, and go first. The arrays are those of a Split in assembly/condensation. */
export interface Leaves {
  readonly count: number;
  /** How many unknowns are kept, and how many of those are multipliers. */
  readonly kept: number;
  readonly keptMultipliers: number;
  /** In their rows of A. */
  readonly entries: number;
  readonly order: number;
  readonly place: number;
}

/** A smaller matrix is factored in a few milliseconds as it is, and its fronts allow more pivoting. */
const LEAST_UNKNOWNS = 4000;
/** Forming the complement costs a few passes over A, which fewer leaves than this share of the unknowns do not repay. */
const LEAST_SHARE = 0.4;
/** Nor do leaves with less than this share of the entries. */
const LEAST_ENTRY_SHARE = 0.05;
/**
 * The kept rows are on average this many times as long. Where all are alike, as on a grid, the complement has more
 * entries than A, and is no quicker to order.
 */
const LEAST_CONTRAST = 1.5;

/** The leaves of A, if condensing them pays. `diagonal` has the sizes of the diagonal entries after equilibration. */
export function findLeaves(
  A: HeapMatrix,
  diagonal: Float32Array,
  options: AnalyseOptions,
  owner: Arena,
): Leaves | undefined {
  const { multipliers = 0, byValue = false } = options;
  const size = A.rows;
  if (size < LEAST_UNKNOWNS) return undefined;
  const { chooseLeaves, numberLeaves } = wasm.exports;
  return withArena((arena) => {
    const pattern = patternOf(A, size - multipliers, arena, byValue);
    const [pivots, place] = [arena.copy(diagonal, PURPOSE), arena.zeros(4 * size, PURPOSE)];
    let count = 0;
    inRanges(size, (first, last) => {
      if (count + size - first >= LEAST_SHARE * size) count += chooseLeaves(first, last, pattern, pivots, place);
    });
    const kept = size - count;
    if (count < LEAST_SHARE * size || kept === 0) return undefined;
    const order = arena.allocate(4 * size, PURPOSE);
    const entries = numberLeaves(pattern, count, place, order);
    const contrast = (A.entries - entries) / kept / (entries / count);
    if (entries < LEAST_ENTRY_SHARE * A.entries || contrast < LEAST_CONTRAST) return undefined;
    const keptPrimals = heap.i32(order + 4 * count, kept).findLastIndex((i) => i < size - multipliers) + 1;
    return copyLeaves({ count, kept, keptMultipliers: kept - keptPrimals, entries, order, place }, owner);
  });
}

export function copyLeaves(leaves: Leaves, owner: Arena): Leaves {
  const size = leaves.count + leaves.kept;
  const [order, place] = [leaves.order, leaves.place].map((source) => {
    const target = owner.allocate(4 * size, PURPOSE);
    heap.i32(target, size).set(heap.i32(source, size));
    return target;
  });
  return { ...leaves, order, place };
}
