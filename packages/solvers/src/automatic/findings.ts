import { type Iteration, rowErrors } from "@spal/core";
import { op } from "@spal/kernels";
import { ACCURACY } from "../control/tuning";
import { better, type Candidate, type Finding, isEnough, isProven } from "./finding";
import { judge } from "./verdict";

/** Sets z to `start`, or to zero, and forgets the iterates so far. */
export function startFrom(iteration: Iteration, start?: Float64Array): void {
  iteration.recompute(start ? () => void iteration.z.set(start) : op.clear(iteration.z));
  iteration.keepAsBest();
}

/** Keeps the start of a run, and the best of its findings with the iterate that belongs to it. */
export class Findings {
  /** Whether the caller gave a start other than zero. */
  readonly guessed: boolean;
  private readonly iteration: Iteration;
  private readonly start: Float64Array | undefined;
  private readonly startNorm: number;
  private best: Finding | undefined;
  /** The same with a copy of its iterate, which is made only if the run goes on after its first finding. */
  private candidate: Candidate | undefined;
  /** The most that any attempt has found the solutions of a singular K to be uncertain by. */
  private spread = 0;

  constructor(iteration: Iteration) {
    const { space, z } = iteration;
    this.iteration = iteration;
    this.startNorm = iteration.norm;
    this.guessed = space.norm(z) > 0;
    this.start = this.guessed ? z.toArray() : undefined;
  }

  get any(): boolean {
    return this.best !== undefined;
  }

  /** Whether K is known to be singular, and all that is open is whether more digits would make it regular. */
  get awaitsMoreDigits(): boolean {
    const { iteration, best } = this;
    return (
      best?.singular !== undefined &&
      !isProven(iteration, best.singular.contradiction) &&
      isEnough(iteration, best.estimate)
    );
  }

  /** No step removes the part of a guess that lies in the null space, and its rounding may be what keeps r large. */
  get mayBeSpoiltByGuess(): boolean {
    const { converged, monitor } = this.iteration;
    return this.guessed && this.best?.singular !== undefined && !converged && monitor.reason === undefined;
  }

  /** Goes back to the start, which has none of the drift or growth that an attempt may have left in z. */
  restart(): void {
    const { iteration, start } = this;
    startFrom(iteration, start);
  }

  /** Takes the finding for the current iterate, and returns whether the run is over. */
  add(finding: Finding): boolean {
    const { iteration, candidate } = this;
    const over = finding.final || iteration.monitor.reason !== undefined;
    this.spread = Math.max(this.spread, finding.singular?.spread ?? 0);
    this.best = finding;
    if (over && candidate === undefined) return true;
    const backwardError = finding.estimate === undefined ? rowErrors(iteration).backward() : 0;
    const found = { ...finding, z: iteration.z.toArray(), backwardError };
    this.best = this.candidate = candidate ? better(candidate, found, isEnough(iteration, found.estimate)) : found;
    return over;
  }

  /** Returns to the best iterate, and gives the verdict. `advice` is for a run that has come to nothing. */
  conclude(advice: string): void {
    const { iteration, candidate, best = { final: false } } = this;
    if (candidate !== undefined) iteration.recompute(() => void iteration.z.set(candidate.z));
    const hasOnlyResidual = best.estimate === undefined && !iteration.converged;
    if (!Number.isFinite(iteration.norm) || (hasOnlyResidual && iteration.norm > this.startNorm)) this.restart();
    const backwardError = rowErrors(iteration).backward();
    // The spread is that of a change in the last digit, and z is the solution for a change of the backward error.
    const digits = best.singular?.contradiction ? 1 : Math.max(backwardError / ACCURACY.rounding, 1);
    const spread = best.singular ? digits * this.spread : 0;
    iteration.verdict = {
      ...judge(iteration, best, spread, advice),
      backwardError,
      ...(best.estimate !== undefined && { errorEstimate: Math.max(best.estimate, spread, ACCURACY.rounding) }),
    };
  }
}
