import { type ByRank, type Communicator, type Numbers, startsOf } from "../world/communicator";
import type { Ownership } from "./ownership";
import { differences, type Lists, pick, type Rows } from "./rows";

/** Brings each rank the entries of a vector, or the rows of a matrix, that it wants. Every method is collective. */
export class Scatter {
  readonly communicator: Communicator;
  /** The global indices that this rank wants, by their owner. */
  readonly wanted: ByRank<Int32Array>;
  /** The local indices that others want of this rank, by who wants them. */
  readonly served: ByRank<Int32Array>;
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

  /** The wanted rows, from a row for each served index. */
  rows({ rowStart, column, value }: Rows): Rows {
    const columns = this.lists({ starts: rowStart, values: column });
    return {
      rowStart: columns.starts,
      column: columns.values,
      value: this.lists({ starts: rowStart, values: value }).values,
    };
  }

  /** A list for each wanted index, from one for each served index. */
  lists<Values extends Numbers>(served: Lists<Values>): Lists<Values> {
    return this.exchangeLists(served, this.served.counts);
  }

  /** The other way. */
  listsToOwners<Values extends Numbers>(wanted: Lists<Values>): Lists<Values> {
    return this.exchangeLists(wanted, this.wanted.counts);
  }

  private exchangeLists<Values extends Numbers>({ starts, values }: Lists<Values>, lists: Int32Array): Lists<Values> {
    const { communicator } = this;
    const counts = differences(startsOf(lists).map((list) => starts[list]));
    return {
      starts: startsOf(communicator.exchange({ values: differences(starts), counts: lists }).values),
      values: communicator.exchange({ values, counts }).values,
    };
  }
}
