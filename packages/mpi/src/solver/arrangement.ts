import { DividedMatrix } from "../rows/divided-matrix";
import { Fetch } from "../rows/fetch";
import { Ownership } from "../rows/ownership";
import { indicesWhere, pick, pickRows, renameColumns } from "../rows/rows";
import { startsOf } from "../world/communicator";

/** The global indices of the rows that are bound for this rank, ascending. */
function arrivals({ communicator, first }: Ownership, destination: Int32Array): Int32Array {
  const counts = new Int32Array(communicator.size);
  for (const rank of destination) counts[rank]++;
  const next = startsOf(counts);
  const values = new Int32Array(destination.length);
  for (let i = 0; i < destination.length; i++) values[next[destination[i]]++] = first + i;
  return communicator.exchange({ values, counts }).values;
}

/** The move from the caller's rows to those that the methods work on: on their new ranks, with multipliers last. */
export class Arrangement {
  /** How many of this rank's new rows are those of multipliers. */
  readonly m: number;
  private readonly ownership: Ownership;
  private readonly fetch: Fetch;
  /** For each new row, its place among the fetched ones, and the inverse of that. */
  private readonly order: Int32Array;
  private readonly position: Int32Array;

  constructor(given: Ownership, destination: Int32Array, isMultiplier: Uint8Array) {
    this.fetch = new Fetch(given, arrivals(given, destination));
    const flags = this.fetch.entries(isMultiplier);
    const [primal, multipliers] = [0, 1].map((flag) => indicesWhere(flags.length, (i) => flags[i] === flag));
    this.m = multipliers.length;
    this.order = new Int32Array(flags.length);
    this.order.set(primal);
    this.order.set(multipliers, primal.length);
    this.position = new Int32Array(flags.length);
    for (let i = 0; i < flags.length; i++) this.position[this.order[i]] = i;
    this.ownership = new Ownership(given.communicator, flags.length);
  }

  forward(given: ArrayLike<number>): Float64Array {
    return pick(this.fetch.entries(given), this.order);
  }

  back(arranged: ArrayLike<number>): Float64Array {
    return this.fetch.sumAtOwners(pick(arranged, this.position));
  }

  /** The caller's global index of a new row. */
  originOf(row: number): number {
    return this.fetch.wanted.values[this.order[row]];
  }

  /** K with each row times its sign, in the new numbering. */
  matrix(K: DividedMatrix, signs: Float64Array): DividedMatrix {
    const newIndex = K.withGhosts(this.back(this.order.map((_, i) => this.ownership.first + i)));
    const signed = signs.includes(-1) ? K.local.scaleRows(signs) : K.local;
    return new DividedMatrix(this.ownership, pickRows(this.fetch.rows(renameColumns(signed, newIndex)), this.order));
  }
}
