/** Processes that read or write one file together. The world of @spal/mpi is one. */
export interface Team {
  /** Which process this is, from 0. */
  readonly rank: number;
  readonly size: number;
  /** Runs work of this process's own. If it throws or rejects in any process, it does so in all. */
  together<Result>(work: () => Result): Result;
  /** The numbers of all processes, one after another. */
  allGather(part: ArrayLike<number>): Float64Array;
}

/** The sum of a number over the processes before this one, and over all. */
export function tally(team: Team, own: number): { before: number; total: number } {
  const all = team.allGather([own]);
  const sum = (numbers: Float64Array): number => numbers.reduce((total, next) => total + next, 0);
  return { before: sum(all.subarray(0, team.rank)), total: sum(all) };
}

/** This process's even share of `total` things. */
export function shareOf({ rank, size }: Team, total: number): { first: number; end: number } {
  const [first, end] = [rank, rank + 1].map((k) => Math.floor((total * k) / size));
  return { first, end };
}
