import { CsrMatrix } from "@spal/kernels";
import { type Arena, copyToHeap, type HeapMatrix, heap, runBlocks, withArena } from "@spal/kernels/wasm";
import { equilibrateOnHeap, type Scaling } from "./equilibrate";
import { wasm } from "./module";
import { isSymmetricUpToMultipliers, signScale } from "./symmetry";

/** The scaling under which a matrix is factored. The row scales carry the signs that make it symmetric, if any do. */
export interface Balance extends Scaling {
  readonly symmetric: boolean;
  /** The sizes of the scaled diagonal entries. */
  readonly diagonal: Float32Array;
}

export interface BalanceOptions {
  readonly threads?: number;
  /** How many of the last rows are likely to need the other sign. */
  readonly multipliers?: number;
  /** Whether A is symmetric, if that is known. Then no row changes its sign. */
  readonly symmetric?: boolean;
  /** The result may then lie in this memory, and end with it. Its pages are used again, which new arrays' are not. */
  readonly owner?: Arena;
}

/** Rough nanoseconds to find a diagonal entry. */
const ROW_COST = 20;

export function balance(A: CsrMatrix | HeapMatrix, options: BalanceOptions = {}): Balance {
  const { threads = 1, multipliers = 0, owner } = options;
  const { rows } = A;
  return withArena((arena) => {
    const [rowScale, columnScale, diagonal] = [8, 8, 4].map((bytes) => (owner ?? arena).allocate(bytes * rows));
    const matrix = A instanceof CsrMatrix ? copyToHeap(A, arena) : A;
    const evident = options.symmetric ?? isSymmetricUpToMultipliers(matrix, multipliers, threads);
    const state = equilibrateOnHeap(matrix, { rowScale, columnScale, symmetric: evident }, threads, arena);
    runBlocks(threads, rows, ROW_COST * rows, [{ kernel: wasm.kernels.scaleDiagonal, args: [state, diagonal] }]);
    if (evident) wasm.exports.negate(rows - multipliers, rows, rowScale);
    const symmetric = evident || (options.symmetric === undefined && signScale(matrix, columnScale, rowScale));
    // Only the views of a shared memory outlast its growth.
    const lasts = owner !== undefined && heap.shared;
    const keep = <View extends Float32Array | Float64Array>(view: View): View =>
      lasts ? view : (view.slice() as View);
    return {
      rowScale: keep(heap.f64(rowScale, rows)),
      columnScale: keep(heap.f64(columnScale, rows)),
      diagonal: keep(heap.f32(diagonal, rows)),
      symmetric,
    };
  });
}

/** The least scaled diagonal entry among the first `rows`. */
export const leastDiagonal = ({ diagonal }: Balance, rows: number): number =>
  withArena((arena) => wasm.exports.leastEntry(rows, arena.copy(diagonal)));

/** Sets `shift` to ω from row `first` on and where the diagonal is below it, with the signs that keep a matrix symmetric. */
export function fillShift(shift: Float64Array, omega: number, first: number, { diagonal, rowScale }: Balance): void {
  withArena((arena) => {
    const scales = arena.copy(rowScale);
    wasm.exports.fillShift(shift.length, omega, first, arena.copy(diagonal), scales, scales);
    shift.set(heap.f64(scales, shift.length));
  });
}
