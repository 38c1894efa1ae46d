import { type Arena, type HeapMatrix, heap, runBlocks, withArena } from "@spal/kernels/wasm";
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
/** Rough nanoseconds that a pass spends on an entry, and on a row. */
const ENTRY_COST = 1.5;
const ROW_COST = 3;
/** Words of an Equilibration. */
const [UNBALANCED, ANY_EMPTY] = [6, 7];

/** Fills the scales, and returns the Equilibration of assembly/scaling/equilibrate.ts. */
export function equilibrateOnHeap(A: HeapMatrix, scaling: HeapScaling, threads: number, arena: Arena): number {
  const { rows, entries } = A;
  const { rowScale, columnScale, symmetric } = scaling;
  const parts = symmetric ? 1 : Math.min(threads, MOST_PARTS);
  const rowMax = arena.allocate(8 * rows);
  const columnMax = symmetric ? rowMax : arena.allocate(8 * rows * parts);
  const fields = [patternOf(A, rows, arena), rowScale, columnScale, rowMax, columnMax, parts, 1, 0];
  const state = arena.copy(new Int32Array(fields));
  const found = (): Int32Array => heap.i32(state, fields.length);
  wasm.exports.startScaling(0, rows, state);
  for (let pass = 0; pass < MOST_PASSES && found()[UNBALANCED]; pass++) {
    const kernel = symmetric ? wasm.kernels.scanSymmetricRows : wasm.kernels.scanParts;
    runBlocks(threads, symmetric ? rows : parts, ENTRY_COST * entries, [{ kernel, args: [state] }]);
    found()[UNBALANCED] = 0;
    runBlocks(threads, rows, ROW_COST * rows, [{ kernel: wasm.kernels.rebalance, args: [state, BALANCED] }]);
  }
  if (found()[ANY_EMPTY]) {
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
