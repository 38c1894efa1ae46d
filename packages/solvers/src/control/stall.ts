import { CANCELLED, cancellation, type Iteration } from "@spal/core";
import { portable } from "@spal/kernels";
import { ROUNDING } from "./rounding";

/** The residual has made progress when it falls below this fraction of the last mark. */
const PROGRESS = 0.99;
/** Outer steps without progress that always pass. A run that took long to get here is given as long again. */
const PATIENCE = 20;
/**
 * A stall must also have taken this many times the steps, inner ones included, that came before it: the residual of a
 * healthy run can wander above its best for longer than it took to get there.
 */
const WORK_PATIENCE = 3;
/** A step that changes ‖r‖ by less than this fraction may be a step along the null space. */
const UNCHANGED = 1e-4;
/** A stalled run that is this far above its best residual is on its way up. */
const GROWN = 10;
/** The tightest δ that an inner solver is asked for. */
const LEAST_DELTA = 1e-14;
/** Times that the true residual may fail to follow its recurrence down to the target. */
const FALSE_FINISHES = 5;
/** A true residual that has stopped falling gets those tries only within this factor of the target. */
const WITHIN_REACH = 10;

const DIVERGED = "Try a smaller omega, as an indefinite G needs, or the default method.";
const STALLED = "Try a smaller omega, a more accurate inner solver, or the default method.";

/** Judges the outer iteration after each step, and stops one that is going nowhere. */
export class StallWatch {
  private readonly iteration: Iteration;
  private readonly rescue: () => boolean;
  private readonly leastStall: number;
  private steps = 0;
  private previousNorm: number;
  private mark: number;
  private markedAt = 0;
  private workAtMark = 0;
  private nextNullTest = 0;
  private falseFinishes = 0;
  private lastFalseFinish = Infinity;
  /** Outer steps taken since the run stalled. */
  private stalledFor = 0;

  /** `rescue` may give a stalled run a new start, and says whether it has. No stall is shorter than `leastStall` steps. */
  constructor(iteration: Iteration, rescue: () => boolean, leastStall: number) {
    this.leastStall = leastStall;
    this.iteration = iteration;
    this.rescue = rescue;
    this.previousNorm = iteration.norm;
    this.mark = iteration.norm;
  }

  /**
   * The δ to ask for. Inexact SPAL converges for a small enough δ whenever SPAL does, so a stalled run squares δ at
   * each step. If it stays stalled, the cause lies in the system or in ω.
   */
  tighten(delta: number): number {
    return this.stalledFor === 0
      ? delta
      : Math.min(delta, Math.max(portable.power(delta, 2 ** this.stalledFor), LEAST_DELTA));
  }

  /** `byRecurrence` says whether the step came with its own residual. */
  review(byRecurrence: boolean): void {
    const { iteration, previousNorm } = this;
    const { norm } = iteration;
    this.steps++;
    this.previousNorm = norm;
    if (iteration.diverged) {
      if (Number.isNaN(norm)) iteration.stop("breakdown", "A product was not finite; check the operators and omega.");
      else iteration.stop("diverged", DIVERGED);
    }
    if (!iteration.running) return;
    if (byRecurrence && iteration.verified) this.noteFalseFinish();
    // Noise at the level of rounding is no progress.
    if (norm < PROGRESS * this.mark && (norm < this.mark / 2 || !iteration.atRoundingLevel())) {
      this.mark = norm;
      this.markedAt = this.steps;
      // What a tightened δ squeezes out of a stalled run earns it no new patience.
      if (this.stalledFor === 0) this.workAtMark = iteration.monitor.steps;
      this.stalledFor = 0;
      return;
    }
    if (Math.abs(norm - previousNorm) <= UNCHANGED * norm) this.testForDrift();
    if (iteration.monitor.steps - this.workAtMark <= Math.max(WORK_PATIENCE * this.workAtMark, this.leastStall)) return;
    if (this.steps - this.markedAt <= Math.max(PATIENCE, this.markedAt)) return;
    // A δ under which the residual falls is tight enough.
    if (this.stalledFor > 0 && norm < PROGRESS * previousNorm) return;
    if (++this.stalledFor <= PATIENCE) return;
    this.nextNullTest = 0;
    this.testForDrift();
    if (iteration.running && !iteration.atRoundingLevel() && this.rescue()) return;
    if (norm > GROWN * this.mark) iteration.stop("diverged", DIVERGED);
    else iteration.stop("stagnated", iteration.atRoundingLevel() ? ROUNDING : STALLED);
  }

  /** The recurrence reached the target and the true residual did not. Going on from the true one may yet succeed. */
  private noteFalseFinish(): void {
    const { iteration } = this;
    const hopeless = iteration.norm > this.lastFalseFinish / 2 && iteration.norm > WITHIN_REACH * iteration.target;
    this.lastFalseFinish = iteration.norm;
    if (hopeless || ++this.falseFinishes > FALSE_FINISHES)
      iteration.stop("stagnated", iteration.atRoundingLevel() ? ROUNDING : STALLED);
  }

  /** On an inconsistent system, SPAL's residual settles while its iterate moves along the null space of K. */
  private testForDrift(): void {
    if (this.steps < this.nextNullTest) return;
    // The test costs two products, so it is repeated less and less often.
    this.nextNullTest = 1.25 * this.steps;
    const { iteration } = this;
    if (cancellation(iteration.loaded, iteration.d) < CANCELLED && !iteration.atRoundingLevel())
      iteration.stop("inconsistent");
  }
}
