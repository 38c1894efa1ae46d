import type { Iteration, LoadedSystem } from "@spal/core";
import type { Inverse } from "../factors/system-factors";
import type { Choices } from "../result";

/** What a run adds to the report that every method gives. */
export interface Details {
  /** The method that "auto" turned to. */
  readonly method?: string;
  readonly choices: Choices;
  /** Left out by a method that has no inner solver. */
  readonly innerMisses?: number;
}

/** A method with its options, checked, and whatever it has built for the current matrix. */
export interface Engine {
  /** Whether it may improve even a guess that meets the tolerance. */
  readonly refines?: boolean;
  /** @internal Whether `iterate` also takes an iteration on the `transposed` of the loaded system. */
  readonly transposes?: boolean;
  /** @internal The factor of the loaded matrix, if it has one. That of an earlier matrix is replaced. */
  factorInHand?(): Inverse | undefined;
  /** Sets up for a matrix. On an update it is called again, after the previous system has been disposed of. */
  load(loaded: LoadedSystem): void;
  /** Iterates until the run ends. */
  iterate(iteration: Iteration): void;
  /** Describes the latest run, and starts the count for the next. */
  takeDetails(): Details;
  dispose(): void;
}
