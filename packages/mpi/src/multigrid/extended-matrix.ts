// A rank's rows in the form that the preconditioners of one process read: as a square saddle-point matrix in which the
// ghosts are unknowns with empty rows. Its order is: own primal unknowns, primal ghosts, own multipliers, their ghosts.
import { CsrMatrix } from "@spal/kernels";
import { Ownership } from "../rows/ownership";
import { ParallelMatrix } from "../rows/parallel-matrix";
import { countBelow, distinct, indexRange, renameColumns } from "../rows/rows";
import { Scatter } from "../rows/scatter";

/** The primal unknowns or the multipliers, numbered by themselves over all ranks. */
export interface Unknowns {
  readonly ownership: Ownership;
  readonly scatter: Scatter;
  /** Where the own ones begin in the extended order, where their ghosts begin, and where those end. */
  readonly start: number;
  readonly ghostStart: number;
  readonly end: number;
  /** Where the own ones begin among the own rows. */
  readonly firstRow: number;
}

function unknownsAt(ownership: Ownership, ghosts: Int32Array, start: number, firstRow: number): Unknowns {
  const ghostStart = start + ownership.count;
  const scatter = new Scatter(ownership, ghosts);
  return { ownership, scatter, start, ghostStart, end: ghostStart + ghosts.length, firstRow };
}

/** All the unknowns of the nodes that some unknowns belong to. */
function wholeNodes(indices: Int32Array, components: number): Int32Array {
  const firsts = distinct(indices.map((index) => index - (index % components)));
  return indexRange(0, components * firsts.length).map((k) => firsts[Math.floor(k / components)] + (k % components));
}

function renameInPlace(column: Int32Array, names: Int32Array): void {
  for (let k = 0; k < column.length; k++) column[k] = names[column[k]];
}

export class ExtendedMatrix {
  readonly primal: Unknowns;
  readonly multipliers: Unknowns;
  /** The own rows, with the columns of the extended matrix. */
  readonly local: CsrMatrix;
  private readonly ownership: Ownership;

  /**
   * It takes over the arrays of K, whose last m rows on each rank belong to multipliers. The primal unknowns
   * are interleaved in nodes of `components`.
   */
  constructor(K: ParallelMatrix, m: number, components: number) {
    const { ownership, local: rows } = K;
    const { communicator, count } = ownership;
    const n = count - m;
    const [ofPrimal, ofMultipliers] = [new Ownership(communicator, n), new Ownership(communicator, m)];
    const { column } = rows;
    // Each ghost's index among the primal unknowns, or the complement of that among the multipliers.
    const ghosts = K.ghosts.map((index) => {
      const rank = ownership.ownerOf(index);
      const primal = index - ofMultipliers.firstOf(rank);
      return primal < ofPrimal.firstOf(rank + 1) ? primal : ~(index - ofPrimal.firstOf(rank + 1));
    });
    const primalGhosts = wholeNodes(
      ghosts.filter((index) => index >= 0),
      components,
    );
    const multiplierGhosts = ghosts.filter((index) => index < 0).map((index) => ~index);
    this.ownership = ownership;
    this.primal = unknownsAt(ofPrimal, primalGhosts, 0, 0);
    this.multipliers = unknownsAt(ofMultipliers, multiplierGhosts, this.primal.end, n);

    const names = indexRange(0, count + ghosts.length).map((j) => {
      if (j < count) return j < n ? j : j + primalGhosts.length;
      const index = ghosts[j - count];
      return index >= 0
        ? n + countBelow(primalGhosts, index)
        : this.multipliers.ghostStart + countBelow(multiplierGhosts, ~index);
    });
    renameInPlace(column, names);
    this.local = CsrMatrix.adopt({ ...rows, rows: count, columns: this.multipliers.end });
  }

  get size(): number {
    return this.multipliers.end;
  }

  get kinds(): readonly Unknowns[] {
    return [this.primal, this.multipliers];
  }

  /** With the empty rows of the ghosts. It shares the entries of `local`. */
  square(): CsrMatrix {
    const { local, size } = this;
    const rowStart = new Int32Array(size + 1);
    for (const { ownership, start, ghostStart, end, firstRow } of this.kinds) {
      rowStart.set(local.rowStart.subarray(firstRow, firstRow + ownership.count), start);
      rowStart.fill(local.rowStart[firstRow + ownership.count], ghostStart, end + 1);
    }
    return CsrMatrix.adopt({ rows: size, columns: size, rowStart, column: local.column, value: local.value });
  }

  /** Copies a vector of the own rows to its places in an extended one. */
  spread(own: Float64Array, extended: Float64Array): Float64Array {
    for (const { ownership, start, firstRow } of this.kinds) {
      extended.set(own.subarray(firstRow, firstRow + ownership.count), start);
    }
    return extended;
  }

  /** The other way. */
  collect(extended: Float64Array, own: Float64Array = new Float64Array(this.local.rows)): Float64Array {
    for (const { start, ghostStart, firstRow } of this.kinds) own.set(extended.subarray(start, ghostStart), firstRow);
    return own;
  }

  /** Gives each ghost of an extended vector the value that its owner has. */
  updateGhosts(extended: Float64Array): Float64Array {
    for (const { scatter, start, ghostStart } of this.kinds) {
      extended.set(scatter.entries(extended.subarray(start, ghostStart)), ghostStart);
    }
    return extended;
  }

  withGhosts(own: Float64Array): Float64Array {
    return this.updateGhosts(this.spread(own, new Float64Array(this.size)));
  }

  /** The transpose of `withGhosts`. */
  sumAtOwners(extended: Float64Array): Float64Array {
    const own = this.collect(extended);
    for (const { scatter, ghostStart, end, firstRow } of this.kinds) {
      for (const [i, sum] of scatter.sumAtOwners(extended.slice(ghostStart, end)).entries()) own[firstRow + i] += sum;
    }
    return own;
  }

  toParallel(): ParallelMatrix {
    const { first, count } = this.ownership;
    const names = this.withGhosts(new Float64Array(indexRange(first, first + count)));
    return ParallelMatrix.fromRows(this.ownership, renameColumns(this.local, names));
  }
}
