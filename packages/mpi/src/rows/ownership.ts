import { type ByRank, type Communicator, startsOf } from "../world/communicator";
import { countBelow } from "./rows";

/** Indices from 0, of which each rank owns a range, in the order of the ranks. */
export class Ownership {
  readonly communicator: Communicator;
  /** This rank's range. */
  readonly first: number;
  readonly count: number;
  readonly total: number;
  private readonly starts: Int32Array;

  constructor(communicator: Communicator, count: number) {
    this.communicator = communicator;
    this.starts = startsOf(communicator.fromEach(count));
    this.first = this.starts[communicator.rank];
    this.count = count;
    this.total = this.starts[communicator.size];
  }

  owns(index: number): boolean {
    return index >= this.first && index < this.first + this.count;
  }

  /** Where the range of a rank begins. After the last rank comes `total`. */
  firstOf(rank: number): number {
    return this.starts[rank];
  }

  ownerOf(index: number): number {
    return this.owns(index) ? this.communicator.rank : countBelow(this.starts, index + 1) - 1;
  }

  /** Ascending indices, in a part for each owner. */
  byOwner(indices: Int32Array): ByRank<Int32Array> {
    const below = this.starts.map((start) => countBelow(indices, start));
    return { values: indices, counts: below.subarray(1).map((end, rank) => end - below[rank]) };
  }
}
