import { CsrMatrix } from "@spal/kernels";
import { localizeColumns } from "./local-columns";
import type { Ownership } from "./ownership";
import { type LocalRows, type Rows, renameColumns } from "./rows";
import { Scatter } from "./scatter";

/** A square matrix of which each rank has the rows that it owns. */
export class ParallelMatrix<Local extends LocalRows = LocalRows> {
  readonly ownership: Ownership;
  /** This rank's rows. The columns are its own unknowns, and then its ghosts. */
  readonly local: Local;
  /** The global indices of the ghosts, ascending. */
  readonly ghosts: Int32Array;
  readonly ghostScatter: Scatter;

  constructor(ownership: Ownership, local: Local, ghosts: Int32Array) {
    this.ownership = ownership;
    this.local = local;
    this.ghosts = ghosts;
    this.ghostScatter = new Scatter(ownership, ghosts);
  }

  /** From rows with global columns. It shares their values, and keeps the order of their entries. */
  static fromRows(ownership: Ownership, { rowStart, column: global, value }: Rows): ParallelMatrix {
    const column = new Int32Array(global.length);
    const ghosts = localizeColumns(ownership, global, column);
    const shape = { rows: ownership.count, columns: ownership.count + ghosts.length };
    return new ParallelMatrix(ownership, { ...shape, rowStart, column, value }, ghosts);
  }

  /** The same in the memory of the rows, which it takes over and sorts. */
  static adopt(ownership: Ownership, rows: Rows): ParallelMatrix<CsrMatrix> {
    const ghosts = localizeColumns(ownership, rows.column, rows.column);
    const local = CsrMatrix.adopt({ ...rows, rows: ownership.count, columns: ownership.count + ghosts.length });
    return new ParallelMatrix(ownership, local, ghosts);
  }

  globalIndex(column: number): number {
    const { first, count } = this.ownership;
    return column < count ? first + column : this.ghosts[column - count];
  }

  /** This rank's rows with global columns. */
  globalRows(): Rows {
    return renameColumns(
      this.local,
      new Int32Array(this.local.columns).map((_, j) => this.globalIndex(j)),
    );
  }

  /** A value for each local column, from each rank's values for its own unknowns. */
  withGhosts(own: ArrayLike<number>): Float64Array {
    const all = new Float64Array(this.local.columns);
    all.set(own);
    all.set(this.ghostScatter.entries(own), own.length);
    return all;
  }

  /** The transpose of `withGhosts`. */
  sumAtOwners(all: Float64Array): Float64Array {
    return this.ghostScatter.sumAtOwners(all.subarray(this.local.rows)).map((sum, i) => all[i] + sum);
  }
}
