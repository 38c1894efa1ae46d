import { type Arena, type HeapMatrix, heap, inRanges, runBlocks, withArena } from "@spal/kernels/wasm";
import { patternOf } from "../symbolic/module";
import { wasm } from "./module";

/** The scaled matrix is diag(rowScale)·A·diag(columnScale). */
export interface Scaling {
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
}

/** The addresses of two f64 arrays, and whether |A| is known to be symmetric. */
interface HeapScaling {
  readonly rowScale: number;
  readonly columnScale: number;
  readonly symmetric: boolean;
}

/** A pass halves the logarithm of each imbalance, so one that was within this factor leaves at most its square root. */
const BALANCED = 32;
const MOST_PASSES = 12;
/** Each part of the rows has a maximum for every column, so more of them cost more than they save. */
const MOST_PARTS = 4;
/** Rough nanoseconds that a pass spends on an entry. */
const ENTRY_COST = 1.5;

/** Fills the scales, and returns the Equilibration of assembly/scaling/equilibrate.ts. */
export function equilibrateOnHeap(A: HeapMatrix, scaling: HeapScaling, threads: number, arena: Arena): number {
  const { startScaling, rebalance } = wasm.exports;
  const { rows, entries } = A;
  const { rowScale, columnScale, symmetric } = scaling;
  const parts = symmetric ? 1 : Math.min(threads, MOST_PARTS);
  const rowMax = arena.allocate(8 * rows);
  const columnMax = symmetric ? rowMax : arena.allocate(8 * rows * parts);
  const state = arena.copy(Int32Array.of(patternOf(A, rows, arena), rowScale, columnScale, rowMax, columnMax, parts));
  startScaling(0, rows, state);
  let anyEmpty = false;
  for (let pass = 0, worst = Infinity; pass < MOST_PASSES && !(worst <= BALANCED); pass++) {
    const kernel = symmetric ? wasm.kernels.scanSymmetricRows : wasm.kernels.scanParts;
    runBlocks(threads, symmetric ? rows : parts, ENTRY_COST * entries, [{ kernel, args: [state] }]);
    worst = 1;
    inRanges(rows, (first, last) => {
      const found = rebalance(first, last, state);
      worst = Math.max(worst, Math.abs(found));
      anyEmpty ||= found < 0;
    });
  }
  if (anyEmpty) {
    fillEmpty(heap.f64(rowScale, rows), heap.f64(rowMax, rows));
    fillEmpty(heap.f64(columnScale, rows), heap.f64(columnMax, rows));
  }
  return state;
}

/**
 * Scales rows and columns so that the largest entry of each is close to 1 (Ruiz, 2001). If |A| is symmetric, the
 * two scalings are equal. An empty line takes the typical scale of the others.
 */
export function equilibrate(A: HeapMatrix): Scaling {
  return withArena((arena) => {
    const [rowScale, columnScale] = [arena.allocate(8 * A.rows), arena.allocate(8 * A.rows)];
    equilibrateOnHeap(A, { rowScale, columnScale, symmetric: false }, 1, arena);
    return { rowScale: heap.f64(rowScale, A.rows).slice(), columnScale: heap.f64(columnScale, A.rows).slice() };
  });
}

function fillEmpty(scale: Float64Array, largest: Float64Array): void {
  const others = scale.filter((_, i) => largest[i] > 0).sort();
  for (let i = 0; i < scale.length; i++) if (!(largest[i] > 0)) scale[i] = others[others.length >> 1] ?? 1;
}
