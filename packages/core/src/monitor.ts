import type { Settings } from "./options";
import type { Reason } from "./result";

/** Counts steps, keeps the history, calls the caller back, and holds the reason to stop once there is one. */
export class Monitor {
  outerSteps = 0;
  reason: Reason | undefined;
  advice: string | undefined;
  /** Relative residuals: at the start, and after each step. */
  readonly history: number[] = [Number.NaN];
  private readonly settings: Settings;
  private readonly startedAt: number;
  private readonly owesStep: (() => boolean) | undefined;

  /** `startedAt` is the `performance.now()` from which the time limit runs. `owesStep` may exempt a step from it. */
  constructor(settings: Settings, startedAt: number, owesStep?: () => boolean) {
    this.owesStep = owesStep;
    this.settings = settings;
    this.startedAt = startedAt;
    this.checkLimits();
  }

  get steps(): number {
    return this.history.length - 1;
  }

  get tolerance(): number {
    return this.settings.tolerance;
  }

  /** @internal */
  get lenient(): boolean {
    return this.settings.lenient === true;
  }

  get stepsLeft(): number {
    return this.settings.maxIterations - this.steps;
  }

  /** Counts a step. Without a residual, the last one stands. */
  step(residual: number = this.history[this.steps]): void {
    this.history.push(residual);
    const { onIteration } = this.settings;
    const answer = onIteration?.({
      iteration: this.steps,
      outerIteration: this.outerSteps,
      residual,
      seconds: this.seconds,
    });
    if (answer === false) this.stop("stopped");
    this.checkLimits();
  }

  /** Replaces the latest residual by a better value. */
  amend(residual: number): void {
    this.history[this.steps] = residual;
  }

  /** The first reason given stands. */
  stop(reason: Reason, advice?: string): void {
    if (this.reason !== undefined) return;
    this.reason = reason;
    this.advice = advice;
  }

  private get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  private checkLimits(): void {
    if (this.stepsLeft <= 0) this.stop("iteration limit");
    if (this.owesStep?.()) return;
    if (this.settings.timeLimit < Infinity && this.seconds >= this.settings.timeLimit) this.stop("time limit");
  }
}
