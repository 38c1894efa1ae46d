import { CsrMatrix } from "@spal/kernels";
import { Fetch } from "./fetch";
import type { Ownership } from "./ownership";
import { countBelow, distinct, type Rows, renameColumns } from "./rows";

/** The columns of some rows that belong to other ranks, ascending. */
export function foreignColumns(ownership: Ownership, { column }: Rows): Int32Array {
  const foreign = new Int32Array(column.length);
  let count = 0;
  for (let k = 0; k < column.length; k++) if (!ownership.owns(column[k])) foreign[count++] = column[k];
  return distinct(foreign.subarray(0, count));
}

/** A square matrix of which each rank has the rows that it owns. */
export class DividedMatrix {
  readonly ownership: Ownership;
  /** This rank's rows. The columns are its own unknowns, and then its ghosts. */
  readonly local: CsrMatrix;
  /** The global indices of the ghosts, ascending. */
  readonly ghosts: Int32Array;
  readonly ghostFetch: Fetch;

  /** `rows` have global columns. */
  constructor(ownership: Ownership, rows: Rows) {
    const { first, count } = ownership;
    const ghosts = foreignColumns(ownership, rows);
    const column = new Int32Array(rows.column.length);
    for (let k = 0; k < column.length; k++) {
      const j = rows.column[k];
      column[k] = ownership.owns(j) ? j - first : count + countBelow(ghosts, j);
    }
    const { rowStart, value } = rows;
    this.ownership = ownership;
    this.local = CsrMatrix.fromCsr({ rows: count, columns: count + ghosts.length, rowStart, column, value });
    this.ghosts = ghosts;
    this.ghostFetch = new Fetch(ownership, ghosts);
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
    all.set(this.ghostFetch.entries(own), own.length);
    return all;
  }

  /** The transpose of `withGhosts`. */
  sumAtOwners(all: Float64Array): Float64Array {
    return this.ghostFetch.sumAtOwners(all.subarray(this.local.rows)).map((sum, i) => all[i] + sum);
  }
}
