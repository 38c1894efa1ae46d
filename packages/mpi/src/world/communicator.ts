import type { Library } from "./library";

export type Numbers = Int32Array | Float64Array;

/** An array in consecutive parts, one for each rank. */
export interface ByRank<Values extends Numbers> {
  readonly values: Values;
  readonly counts: Int32Array;
}

/** The bytes `start` to `end` − 1 of a buffer, which go to or come from a rank. */
export interface Message {
  readonly rank: number;
  readonly start: number;
  readonly end: number;
}

/** Where each part starts, and then where the last one ends. */
export function startsOf(counts: ArrayLike<number>): Int32Array {
  const starts = new Int32Array(counts.length + 1);
  for (let k = 0; k < counts.length; k++) starts[k + 1] = starts[k] + counts[k];
  return starts;
}

/** An array of the kind of `values`. Even an empty one has an address, since MPICH refuses two buffers at the same. */
function roomFor<Values extends Numbers>(values: Values, length: number): Values {
  const Kind = values instanceof Int32Array ? Int32Array : Float64Array;
  return new Kind(Math.max(length, 1)).subarray(0, length) as Values;
}

/** The operations of MPI on all ranks. Every rank must make the same calls in the same order. */
export class Communicator {
  readonly rank: number;
  readonly size: number;
  /** Whether MPI lets other threads compute beside the one that calls it. */
  readonly allowsThreads: boolean;
  private readonly mpi: Library;
  private terms = new Float64Array(64);
  private totals = new Float64Array(64);

  constructor(mpi: Library, allowsThreads: boolean) {
    const [rank, size] = [new Int32Array(1), new Int32Array(1)];
    mpi.Comm_rank(mpi.COMM_WORLD, rank);
    mpi.Comm_size(mpi.COMM_WORLD, size);
    this.mpi = mpi;
    this.rank = rank[0];
    this.size = size[0];
    this.allowsThreads = allowsThreads;
  }

  /** Replaces each value by its sum over the ranks. */
  sum<Values extends number[] | Float64Array>(values: Values): Values {
    const { length } = values;
    if (length > this.terms.length) [this.terms, this.totals] = [new Float64Array(length), new Float64Array(length)];
    const { mpi, terms, totals } = this;
    for (let k = 0; k < length; k++) terms[k] = values[k];
    mpi.Allreduce(terms, totals, length, mpi.DOUBLE, mpi.SUM, mpi.COMM_WORLD);
    for (let k = 0; k < length; k++) values[k] = totals[k];
    return values;
  }

  total(value: number): number {
    return this.sum([value])[0];
  }

  /** The value of each rank. */
  fromEach(value: number): Float64Array {
    const { mpi } = this;
    const all = new Float64Array(this.size);
    mpi.Allgather(Float64Array.of(value), 1, mpi.DOUBLE, all, 1, mpi.DOUBLE, mpi.COMM_WORLD);
    return all;
  }

  /** MPI_MAX would not do: with a NaN, its result depends on the order. */
  max(value: number): number {
    return this.fromEach(value).reduce((most, next) => Math.max(most, next));
  }

  min(value: number): number {
    return -this.max(-value);
  }

  /** Whether it holds on every rank. */
  all(condition: boolean): boolean {
    return this.total(Number(!condition)) === 0;
  }

  /** The sum of the values of the ranks before this one. */
  sumBefore(value: number): number {
    return this.fromEach(value).reduce((sum, next, rank) => (rank < this.rank ? sum + next : sum), 0);
  }

  /** On every rank, the values of all ranks one after another. */
  concatenate<Values extends Numbers>(values: Values): Values {
    const counts = Int32Array.from(this.fromEach(values.length));
    const starts = startsOf(counts);
    const whole = roomFor(values, starts[this.size]);
    this.gatherInto(values, whole, counts, starts);
    return whole;
  }

  /** The same where it is known how many values each rank has, and where they start in `whole`. */
  gatherInto<Values extends Numbers>(values: Values, whole: Values, counts: Int32Array, starts: Int32Array): void {
    const [{ mpi }, type] = [this, this.typeOf(values)];
    if (whole.length > 0) mpi.Allgatherv(values, values.length, type, whole, counts, starts, type, mpi.COMM_WORLD);
  }

  /** The text that `root` gives. */
  broadcast(text: string, root: number): string {
    const { mpi } = this;
    const own = new TextEncoder().encode(text);
    const bytes = new Uint8Array(this.fromEach(own.length)[root]);
    if (this.rank === root) bytes.set(own);
    mpi.Bcast(bytes, bytes.length, mpi.BYTE, root, mpi.COMM_WORLD);
    return new TextDecoder().decode(bytes);
  }

  /** Sends each rank its part, and returns the parts that came. */
  exchange<Values extends Numbers>({ values, counts }: ByRank<Values>): ByRank<Values> {
    const { mpi } = this;
    const coming = new Int32Array(this.size);
    mpi.Alltoall(counts, 1, mpi.INT, coming, 1, mpi.INT, mpi.COMM_WORLD);
    const starts = startsOf(coming);
    const [received, type] = [roomFor(values, starts[this.size]), this.typeOf(values)];
    mpi.Alltoallv(values, counts, startsOf(counts), type, received, coming, starts, type, mpi.COMM_WORLD);
    return { values: received, counts: coming };
  }

  /**
   * Prepares messages between neighbours, to be repeated. After `start`, neither buffer may be touched until `finish`.
   * The buffers must not move, which holds for an ordinary array and for shared WebAssembly memory.
   */
  channel(
    outbox: Uint8Array,
    sends: readonly Message[],
    inbox: Uint8Array,
    receives: readonly Message[],
  ): { start(): void; finish(): void } {
    const { mpi } = this;
    const count = receives.length + sends.length;
    const requests = new Uint8Array(count * mpi.handleBytes);
    const transfers = [
      ...receives.map(({ rank, start, end }) => ({ post: mpi.Irecv, rank, part: inbox.subarray(start, end) })),
      ...sends.map(({ rank, start, end }) => ({ post: mpi.Isend, rank, part: outbox.subarray(start, end) })),
    ].map((transfer, k) => ({ ...transfer, request: requests.subarray(k * mpi.handleBytes) }));
    return {
      start(): void {
        for (const { post, part, rank, request } of transfers) {
          post(part, part.length, mpi.BYTE, rank, 0, mpi.COMM_WORLD, request);
        }
      },
      finish: (): void => mpi.Waitall(count, requests, mpi.STATUSES_IGNORE),
    };
  }

  private typeOf(values: Numbers): unknown {
    return values instanceof Int32Array ? this.mpi.INT : this.mpi.DOUBLE;
  }
}
