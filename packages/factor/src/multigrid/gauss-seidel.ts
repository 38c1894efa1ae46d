import { entryBytes, type Float32Matrix, heap, LANES, type Workspace } from "@spal/kernels/wasm";
import { type Colour, schedule } from "../incomplete-lu/schedule";
import { wasm } from "../preconditioner/module";

/** Gauss-Seidel sweeps on a matrix of point blocks, in the order of an incomplete factorization. */
export class GaussSeidel {
  /** The inverses of the diagonal blocks. */
  readonly inverses: number;
  private readonly work: Workspace;
  private readonly A: Float32Matrix;
  private readonly colours: readonly Colour[];

  constructor(owner: Workspace, A: Float32Matrix) {
    this.work = owner;
    this.A = A;
    this.inverses = owner.allocate(entryBytes(A) * A.rows);
    owner.run(wasm.kernels.invertDiagonalBlocks, A.rows, 40 * A.rows, A.table, this.inverses);
    this.colours = owner.withScratch((scratch) => schedule(owner, scratch, A, A.rows).colours);
  }

  /** Improves x as a solution of Ax = b, by a sweep forwards and one backwards. */
  smooth(b: number, x: number): void {
    this.sweep(this.colours, 1, b, x);
    this.sweep(this.colours.toReversed(), -1, b, x);
  }

  /** Ghosts keep their values during a sweep. */
  private sweep(colours: readonly Colour[], step: 1 | -1, b: number, x: number): void {
    const { work, A, inverses } = this;
    const whole = A.ghosts?.extend(x, 4 * LANES) ?? x;
    for (const { blocks, count, share } of colours) {
      work.run(wasm.kernels.sweepBlocks, count, 3 * share * A.entries, blocks, step, A.table, inverses, b, whole);
    }
    if (whole !== x) heap.f32(x, LANES * A.rows).set(heap.f32(whole, LANES * A.rows));
  }
}
