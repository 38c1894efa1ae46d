import { countNonzeros, migrateRows } from "../rows/migrate";
import { Ownership } from "../rows/ownership";
import { ParallelMatrix } from "../rows/parallel-matrix";
import { indexRange, indicesWhere, pick } from "../rows/rows";
import { Scatter } from "../rows/scatter";
import { startsOf } from "../world/communicator";
import { together } from "../world/together";

/** The place that marks a multiplier, which keeps its order and follows all primal unknowns. */
export const MULTIPLIER = -1;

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
export class Redistribution {
  /** How many of this rank's new rows are those of multipliers. */
  readonly m: number;
  readonly ownership: Ownership;
  private readonly scatter: Scatter;
  /** For each new row, its place among those that arrive, and the inverse of that. */
  private readonly order: Int32Array;
  private readonly position: Int32Array;

  /** Each own row goes to its `destination`. There the primal unknowns are put in the order of their `place`. */
  constructor(given: Ownership, destination: Int32Array, place: Int32Array) {
    this.scatter = new Scatter(given, arrivals(given, destination));
    const places = this.scatter.entries(place);
    const primal = indicesWhere(places.length, (i) => places[i] !== MULTIPLIER);
    const multipliers = indicesWhere(places.length, (i) => places[i] === MULTIPLIER);
    if (primal.some((i, k) => k > 0 && places[i] < places[primal[k - 1]])) primal.sort((a, b) => places[a] - places[b]);
    this.m = multipliers.length;
    this.order = new Int32Array(places.length);
    this.order.set(primal);
    this.order.set(multipliers, primal.length);
    this.position = new Int32Array(places.length);
    for (let i = 0; i < places.length; i++) this.position[this.order[i]] = i;
    this.ownership = new Ownership(given.communicator, places.length);
  }

  forward(given: ArrayLike<number>): Float64Array {
    return pick(this.scatter.entries(given), this.order);
  }

  back(moved: ArrayLike<number>): Float64Array {
    return this.scatter.sumAtOwners(pick(moved, this.position));
  }

  /** The caller's global index of a new row. */
  originOf(row: number): number {
    return this.scatter.wanted.values[this.order[row]];
  }

  /**
   * K with each row times its sign, in the new numbering. Its arrays are its own to change, and its rows in any order.
   * It takes over the columns of K, and with `overwrite` may take over the values too.
   */
  matrix(K: ParallelMatrix, signs: Float64Array, overwrite: boolean): ParallelMatrix {
    const { ownership } = this;
    const { communicator, first, count } = ownership;
    const staysInPlace = (i: number): boolean => this.originOf(i) === K.ownership.first + i && signs[i] === 1;
    if (communicator.all(count === K.ownership.count && this.order.every((_, i) => staysInPlace(i)))) {
      const value = together(communicator, () => (overwrite ? K.local.value : K.local.value.slice()));
      return new ParallelMatrix(ownership, { ...K.local, value }, K.ghosts);
    }
    const names = new Int32Array(K.withGhosts(this.back(indexRange(first, first + count))));
    const lengths = countNonzeros(K.local);
    const rowStart = startsOf(this.forward(lengths));
    const entries = rowStart[count];
    const moved = together(communicator, () => ({
      rowStart,
      column: new Int32Array(entries),
      value: new Float64Array(entries),
    }));
    migrateRows(this.scatter, { ...K.local, names, signs }, lengths, this.position, moved);
    return ParallelMatrix.fromRows(ownership, moved, moved.column);
  }
}
