import { heap } from "../../runtime/heap";
import type { Workspace } from "../../runtime/workspace";
import { wasm } from "../module";
import { entryBytes, type Float32Matrix } from "./float32-matrix";

/** The size of a product is guessed from every so many rows. A prime, so that it falls in with no grid. */
const SAMPLE_STRIDE = 37;
const MARGIN = 1.08;
const MOST_GROWTH = 2;
/** A thread takes this fraction of the pool at a time, which leaves little unused and keeps its rows in order. */
const PAGES = 128;

/** AB + C, as assembly/matrix/float32/product.ts forms it. Point blocks take no C. */
export function product(owner: Workspace, A: Float32Matrix, B: Float32Matrix, C?: Float32Matrix): Float32Matrix {
  const ghosts = A.ghosts ?? B.ghosts ?? C?.ghosts;
  if (ghosts) return ghosts.algebra.product(owner, A, B, C);
  const { rows, pointBlocks } = A;
  const bytes = entryBytes(A);
  const { columns } = B;
  const table = owner.zeros(8 * rows);
  return owner.withScratch((scratch) => {
    const lengths = scratch.zeros(4 * rows);
    const threadBytes = 64 * Math.ceil(((pointBlocks ? 68 : 12) * columns + 192) / 64);
    const perThread = scratch.zeros(threadBytes * owner.threads);
    const cost = (bytes / 8) * A.entries * (2 + B.entries / Math.max(B.rows, 1));

    /** With a page of 0, the rows take exactly their own room from the pool. */
    function pass(stride: number, pool: number, capacity: number, page: number): void {
      // What is left of a page from the last pass is given up.
      for (let thread = 0; thread < owner.threads; thread++) heap.i32(perThread + thread * threadBytes, 2).fill(0);
      const fields = Int32Array.of(
        A.table,
        B.table,
        C?.table ?? 0,
        columns,
        table,
        lengths,
        pool,
        capacity,
        page,
        0,
        bytes,
      );
      const operands = [Math.ceil(rows / stride), stride, scratch.copy(fields), perThread, threadBytes] as const;
      owner.runTeam(wasm.kernels.formProduct, cost / stride, ...operands);
    }

    // A page that the empty pool cannot give: the sample is only counted.
    pass(SAMPLE_STRIDE, 0, 0, 1);
    // Dense rows in the sample can spoil the guess, so it is bounded by a multiple of the operands.
    const guess = MARGIN * SAMPLE_STRIDE * wasm.exports.sumLengths(rows, lengths);
    const capacity = Math.ceil(Math.min(guess, MOST_GROWTH * (A.entries + B.entries + (C?.entries ?? 0))));
    pass(1, owner.allocate(bytes * capacity), capacity, Math.ceil(capacity / PAGES));
    const missing = wasm.exports.missingEntries(rows, table, lengths);
    if (missing >= 0) pass(1, owner.allocate(bytes * missing), missing, 0);
    return { rows, columns, entries: wasm.exports.sumLengths(rows, lengths), table, pointBlocks };
  });
}
