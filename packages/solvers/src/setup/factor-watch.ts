// Follows the factorizations of one solver: it tells the caller of their progress, and ends one that has to stop.
import type { FactorProgress, FactorProgressOptions } from "../options";

/** Unwinds a factorization, and the method that asked for it. */
export class FactorStop extends Error {
  readonly reason: "time limit" | "stopped";

  constructor(reason: FactorStop["reason"], fraction: number) {
    super(
      `The factorization was ${Math.floor(100 * fraction)}% done.${reason === "time limit" ? " Raise the limit." : ""}`,
    );
    this.reason = reason;
  }
}

/** A factor costs as much as hundreds of steps. Once it is made it gets these few, whatever the clock says. */
const STEPS_OF_A_FACTOR = 8;
/** The first fronts are the smallest, and say little about the speed of the rest. */
const LEAST_TELLING_FRACTION = 0.02;

export class FactorWatch {
  private readonly onFactorProgress: FactorProgressOptions["onFactorProgress"];
  private deadline = Infinity;
  private began = 0;
  private stepsOwed = 0;

  constructor({ onFactorProgress }: FactorProgressOptions) {
    this.onFactorProgress = onFactorProgress;
  }

  /** Sets the `performance.now()` at which a factorization is stopped. A new deadline owes nothing to an old factor. */
  stopAt(deadline: number): void {
    if (deadline !== this.deadline) this.stepsOwed = 0;
    this.deadline = deadline;
  }

  /** For the `onProgress` of a factorization. */
  readonly report = (fraction: number): void => {
    const now = performance.now();
    if (fraction === 0) this.began = now;
    const seconds = (now - this.began) / 1000;
    const secondsLeft = fraction < LEAST_TELLING_FRACTION ? undefined : (seconds * (1 - fraction)) / fraction;
    const progress: FactorProgress = { fraction, seconds, secondsLeft };
    const goOn = this.onFactorProgress?.(progress) !== false;
    if (fraction === 1) this.stepsOwed = STEPS_OF_A_FACTOR;
    else if (!goOn) throw new FactorStop("stopped", fraction);
    else if (now >= this.deadline) throw new FactorStop("time limit", fraction);
  };

  /** Asked before each step: whether it is one of those that the latest factor is owed. */
  readonly owesStep = (): boolean => this.stepsOwed-- > 0;
}
