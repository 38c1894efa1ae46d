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

  /** From rows with global columns. It shares their values and their order, and puts the local columns in `column`. */
  static fromRows(
    ownership: Ownership,
    rows: Rows,
    column: Int32Array = new Int32Array(rows.column.length),
  ): ParallelMatrix {
    const ghosts = localizeColumns(ownership, rows.column, column);
    const shape = { rows: ownership.count, columns: ownership.count + ghosts.length };
    return new ParallelMatrix(ownership, { ...shape, rowStart: rows.rowStart, column, value: rows.value }, ghosts);
  }

  /** The same matrix with its rows sorted, which is done in place. */
  sorted(): ParallelMatrix<CsrMatrix> {
    return new ParallelMatrix(this.ownership, CsrMatrix.adopt(this.local), this.ghosts);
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
