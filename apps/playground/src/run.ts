import type { SolveResult } from "@spal/solvers";
import type { MethodChoice } from "./catalogue";
import { explain } from "./explain";
import type { Subject } from "./subject";

/** One method on one system, from waiting to its end. */
export class Run {
  readonly method: MethodChoice;
  readonly omega: number | undefined;
  state: "waiting" | "running" | "cancelled" | "failed" | "finished" = "waiting";
  /** The relative residual at the start and after each step. */
  history: ArrayLike<number> = [];
  outerSteps = 0;
  seconds = 0;
  result: SolveResult | undefined;
  /** Why it did not converge, and any warnings. */
  trouble: string | undefined;

  constructor(method: MethodChoice, omega: number) {
    this.method = method;
    this.omega = method.takesOmega ? omega : undefined;
  }

  /** Rejects only when it is aborted: an error of one method leaves the others to run. */
  async perform(subject: Subject, tolerance: number, signal: AbortSignal, onChange: () => void): Promise<void> {
    const history = [1];
    this.history = history;
    this.state = "running";
    onChange();
    try {
      const result = await subject.solve({
        ...this.method.options,
        ...(this.omega && { omega: this.omega }),
        tolerance,
        signal,
        onProgress: ({ residuals, outerIteration, seconds }) => {
          for (const residual of residuals) history.push(residual);
          this.outerSteps = outerIteration;
          this.seconds = seconds;
          onChange();
        },
      });
      this.result = result;
      this.history = result.history;
      this.outerSteps = result.outerIterations;
      this.seconds = result.seconds.setup + result.seconds.solve;
      this.trouble = [...(result.converged ? [] : [result.message]), ...result.warnings].join(" ") || undefined;
      this.state = "finished";
    } catch (error) {
      signal.throwIfAborted();
      this.trouble = explain(error);
      this.state = "failed";
    }
    onChange();
  }

  cancel(): void {
    if (this.state === "waiting" || this.state === "running") this.state = "cancelled";
  }
}
