import type { Iteration, Progress, Settings } from "@spal/core";
import type { Peers } from "@spal/kernels";
import type { Communicator } from "../world/communicator";

/**
 * The reductions of a run, and its decision to stop. Clocks and callbacks differ between ranks, so a rank only votes
 * to stop. The votes ride on the next sum, which costs no message, and all ranks act on them at the step after.
 */
export class StopVote implements Peers {
  readonly rank: number;
  /** What `onIteration` threw on this rank. */
  failure: { error: unknown } | undefined;
  private readonly communicator: Communicator;
  private votes = { late: 0, stopped: 0 };
  private counted = { late: 0, stopped: 0 };

  constructor(communicator: Communicator) {
    this.communicator = communicator;
    this.rank = communicator.rank;
  }

  sum(values: number[]): void {
    const { votes, counted } = this;
    values.push(votes.late, votes.stopped);
    this.communicator.sum(values);
    counted.stopped = values.pop() as number;
    counted.late = values.pop() as number;
  }

  max(value: number): number {
    return this.communicator.max(value);
  }

  /** Begins a run, `seconds` after its clock was started. */
  open({ timeLimit }: Settings, seconds: number): void {
    this.votes = { late: Number(seconds >= timeLimit), stopped: 0 };
    this.counted = { late: 0, stopped: 0 };
    this.failure = undefined;
  }

  cast({ timeLimit, onIteration }: Settings, progress: Progress): void {
    const { votes } = this;
    if (progress.seconds >= timeLimit) votes.late = 1;
    try {
      if (!votes.stopped && onIteration?.(progress) === false) votes.stopped = 1;
    } catch (error) {
      this.failure = { error };
      votes.stopped = 1;
    }
  }

  enforce(iteration: Iteration): void {
    if (this.counted.stopped > 0) iteration.stop("stopped");
    else if (this.counted.late > 0) iteration.stop("time limit");
  }
}
