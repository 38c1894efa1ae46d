// A larger ω makes M easier for the inner solver and the outer contraction ω/(ω + σ) slower, for each eigenvalue σ of
// the Schur complement. The residual soon consists of whatever converges slowest, so each step shows which side is
// behind: a residual that the outer iteration is slow on costs few inner steps, and one that M is hard on costs many.
// Inner steps count for more where M turns the residual, since ω is what damps the eigenvalues near the imaginary
// axis, while it does little for a small real one. After each step
//   ω ← ω·(innerWork / (BALANCED_WORK·alignment³))^gain.

import type { CorrectionTask, Iteration } from "@spal/core";
import { portable } from "@spal/kernels";
import type { StepBalance } from "./step-balance";

/** The inner work at which ω stays, for a perfectly aligned step. It, the gains and the cube are empirical. */
const BALANCED_WORK = 55;
/** The gain falls like 1/k: first to leave a poor start, and then to average steps whose work varies a hundredfold. */
const FIRST_GAIN = 0.25;
const LAST_GAIN = 0.015;
/** Less alignment counts as this. An ω that is far too large has little too, and must still come down. */
const LEAST_ALIGNMENT = 0.3;
/** With less outer error than this, a smaller ω would gain nothing. */
const NEGLIGIBLE_OUTER_ERROR = 0.25;
/** With less than this, it would not repay binding Ψ anew. */
const TOLERABLE_OUTER_ERROR = 0.8;
/** The steps that one call of Ψ may always take before ω is reviewed. */
const PATIENCE = 1000;
/** A residual this many times that at the start of the call is a peak. */
const PEAK = 3;
/** How far ω may go from its start. */
const MOST_RISE = 1e4;
const MOST_FALL = 1e-8;
/** A cut divides ω by this. A Ψ that does not follow ω is bound anew only for as large a change. */
const CUT = 10;
const MOST_CUTS = 6;
/** A residual this many times the least of any outer step is taken for divergence. */
const GROWN = 100;

/** The ω of one run. */
export class AdaptiveOmega {
  /** The ω for the next step. */
  value: number;
  cuts = 0;
  /** Whether Ψ follows ω, so that a change costs nothing. */
  readonly movesFreely: boolean;
  private readonly iteration: Iteration;
  private readonly floor: number;
  private ceiling: number;
  /** What the value would be if every change were free. */
  private wanted: number;
  private reviews = 0;
  private leastNorm = Infinity;

  constructor(iteration: Iteration, initial: number, movesFreely: boolean) {
    this.iteration = iteration;
    this.movesFreely = movesFreely;
    this.value = initial;
    this.wanted = initial;
    this.floor = MOST_FALL * initial;
    this.ceiling = movesFreely ? MOST_RISE * initial : initial;
  }

  /** Whether the residual is running away. The first step sets the mark, since it may raise ‖r‖ for any ω. */
  get diverging(): boolean {
    const { iteration } = this;
    return iteration.diverged || (iteration.norm > GROWN * this.leastNorm && !iteration.atRoundingLevel());
  }

  /**
   * The same task, but ended early if it takes longer than the whole run so far: ω may be too small for Ψ ever to
   * return. It is not ended on one of the peaks that a nonmonotone solver passes through.
   */
  limit(task: CorrectionTask): CorrectionTask {
    if (!this.movesFreely) return task;
    let left = Math.max(PATIENCE, this.iteration.monitor.steps);
    const step = (norm?: number, pending?: boolean): boolean =>
      task.step(norm, pending) && (--left > 0 || (norm ?? 0) > PEAK * task.rNorm);
    return { ...task, step };
  }

  /** Moves ω towards the balance of inner and outer work. */
  review({ innerWork, outerError, alignment }: StepBalance): void {
    this.leastNorm = Math.min(this.leastNorm, this.iteration.norm);
    const imbalance = innerWork / (BALANCED_WORK * portable.power(Math.max(alignment, LEAST_ALIGNMENT), 3));
    if (imbalance < 1 && outerError < (this.movesFreely ? NEGLIGIBLE_OUTER_ERROR : TOLERABLE_OUTER_ERROR)) return;
    const gain = Math.max(1 / (1 / FIRST_GAIN + this.reviews++), LAST_GAIN);
    this.wanted = Math.min(Math.max(this.wanted * portable.power(imbalance, gain), this.floor), this.ceiling);
    if (this.movesFreely) this.value = this.wanted;
    else if (this.wanted <= this.value / CUT) this.lowerTo(this.wanted);
  }

  /**
   * SPAL converges only for ω < 1/(−2η)₊, and η is not known. So a failure sends the run back to its best iterate with
   * a smaller ω, which it never exceeds again. Returns false if that has been tried often enough.
   */
  cut(): boolean {
    if (this.cuts === MOST_CUTS || this.value / CUT < this.floor) return false;
    this.cuts++;
    this.lowerTo(this.value / CUT);
    this.iteration.returnToBest();
    this.leastNorm = Infinity;
    return true;
  }

  private lowerTo(omega: number): void {
    this.value = omega;
    this.wanted = omega;
    this.ceiling = omega;
  }
}
