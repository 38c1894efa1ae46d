/**
 * The processes among which each vector of a space is divided. All of them must make the same calls in the same
 * order, and all get the same bits back, so that they take the same decisions.
 */
export interface Peers {
  /** Which of them this one is, from 0. */
  readonly rank: number;
  /** Replaces each value by its sum over the processes. */
  sum(values: number[]): void;
  /** The largest value that any process gives, or NaN if one gives that. */
  max(value: number): number;
}
