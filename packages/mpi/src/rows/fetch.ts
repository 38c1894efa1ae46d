import { type Communicator, type Parcels, startsOf } from "../world/communicator";
import type { Ownership } from "./ownership";
import { lengthsOf, pick, pickRows, type Rows } from "./rows";

/** A standing order for some entries of a divided vector, or rows of a divided matrix. Every method is collective. */
export class Fetch {
  readonly communicator: Communicator;
  /** The global indices that this rank wants, by their owner. */
  readonly wanted: Parcels<Int32Array>;
  /** The local indices that others want of this rank, by who wants them. */
  readonly served: Parcels<Int32Array>;
  readonly ownCount: number;

  /** `indices` ascend. */
  constructor(ownership: Ownership, indices: Int32Array) {
    this.communicator = ownership.communicator;
    this.ownCount = ownership.count;
    this.wanted = ownership.byOwner(indices);
    const { values, counts } = this.communicator.exchange(this.wanted);
    this.served = { values: values.map((index) => index - ownership.first), counts };
  }

  /** The wanted entries of the vector of which this rank has `own`. */
  entries(own: ArrayLike<number>): Float64Array {
    const { values, counts } = this.served;
    return this.communicator.exchange({ values: pick(own, values), counts }).values;
  }

  /** The transpose of `entries`: for each own index, the sum of what those who want it give. */
  sumAtOwners(values: Float64Array): Float64Array {
    const returned = this.communicator.exchange({ values, counts: this.wanted.counts }).values;
    const sums = new Float64Array(this.ownCount);
    for (let k = 0; k < returned.length; k++) sums[this.served.values[k]] += returned[k];
    return sums;
  }

  /** The wanted rows of the matrix of which this rank has `own`. */
  rows(own: Rows): Rows {
    const { communicator, served } = this;
    const { rowStart, column, value } = pickRows(own, served.values);
    const firstRows = startsOf(served.counts);
    const counts = served.counts.map((_, rank) => rowStart[firstRows[rank + 1]] - rowStart[firstRows[rank]]);
    return {
      rowStart: startsOf(this.entries(lengthsOf(own))),
      column: communicator.exchange({ values: column, counts }).values,
      value: communicator.exchange({ values: value, counts }).values,
    };
  }
}
