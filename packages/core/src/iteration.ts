import { type Operation, op, type Vector, type VectorSpace } from "@spal/kernels";
import { placeBlocks, takeMagnitudes } from "@spal/kernels/wasm";
import { exactResidual } from "./exact-residual";
import type { CorrectionTask } from "./inner-solver";
import type { LoadedSystem } from "./loaded-system";
import type { Monitor } from "./monitor";
import type { Reason } from "./result";
import { uncancelledNorm } from "./singularity";

/** A residual this many times the first has lost every digit of it that a default solve needs. */
const DIVERGENCE = 1e10;
/** A recurrence for the residual means nothing once it has fallen this far below the last true value. */
const RECURRENCE_RANGE = 2 ** -50;

/** The goal of a run, in the scale of its right-hand side. */
export interface Goal {
  /** The ‖b‖ that residuals are reported against. */
  readonly reference: number;
  /** The ‖r‖ that ends the run. */
  readonly target: number;
}

/** @internal How a run has ended, from a method that judges its iterate by more than ‖r‖. */
export interface Verdict {
  /** Left out, the run has been stopped, for the monitor's reason. */
  readonly reason?: Reason;
  readonly advice?: string;
  readonly backwardError?: number;
  readonly errorEstimate?: number;
  readonly warnings?: readonly string[];
  readonly contradictingRows?: readonly number[];
}

/**
 * The state that every method shares: an iterate z for Kz = b, its residual r = Kz − b, and the best iterate so far.
 * A method repeats `task()`, fills in the correction d, and calls `correct()`. Only a recomputed residual ends a
 * run as converged. Storage: the five vectors b, z, r, d and the best z.
 */
export class Iteration {
  readonly loaded: LoadedSystem;
  readonly space: VectorSpace;
  readonly monitor: Monitor;
  readonly b: Vector;
  readonly z: Vector;
  readonly r: Vector;
  readonly d: Vector;
  /** ‖r‖. */
  norm = Infinity;
  /** Whether r comes from a product with z, not from a recurrence. */
  verified = false;
  /** @internal |K||z| + |b|, while residuals are computed in twice the precision. */
  terms: Vector | undefined;
  /** @internal Once it is set, z is returned as it is. */
  verdict: Verdict | undefined;
  private readonly best: Vector;
  private readonly goal: Goal;
  private bestNorm = Infinity;
  private bestVerified = false;
  private lastTrueNorm = Infinity;
  private ceiling = Infinity;
  private stepsAtTask = 0;

  /** Takes over b and the first iterate z. */
  constructor(loaded: LoadedSystem, b: Vector, z: Vector | undefined, goal: Goal, monitor: Monitor) {
    const { space } = loaded;
    this.loaded = loaded;
    this.space = space;
    this.monitor = monitor;
    this.goal = goal;
    this.b = b;
    this.z = z ?? space.vector();
    this.r = space.vector();
    this.d = space.vector();
    this.best = space.vector();
    if (z === undefined) this.takeTrueResidual(space.run(op.scale(this.r, -1, b), op.dot(this.r, this.r))[0]);
    else this.recompute();
    this.ceiling = DIVERGENCE * Math.max(this.norm, goal.reference);
    this.keepIfBest();
    monitor.amend(this.relativeNorm);
  }

  /** @deprecated Use `loaded`. */
  get resident(): LoadedSystem {
    return this.loaded;
  }

  get converged(): boolean {
    return this.verified && this.norm <= this.goal.target;
  }

  /** False once the run has converged or has a reason to stop. */
  get running(): boolean {
    return !this.converged && this.monitor.reason === undefined;
  }

  /** Whether the residual has overflowed or grown beyond recovery. */
  get diverged(): boolean {
    return !(this.norm <= this.ceiling);
  }

  /** ‖r‖ / ‖b‖. */
  get relativeNorm(): number {
    return this.norm / this.goal.reference;
  }

  /** The least ‖r‖ so far. */
  get leastNorm(): number {
    return this.bestNorm;
  }

  /** The residual at which a method should come back to have it verified. */
  get target(): number {
    return Math.max(this.goal.target, RECURRENCE_RANGE * this.lastTrueNorm);
  }

  stop(reason: Reason, advice?: string): void {
    this.monitor.stop(reason, advice);
  }

  /** Begins an outer step. */
  task(): CorrectionTask {
    const { monitor, r, d } = this;
    monitor.outerSteps++;
    this.stepsAtTask = monitor.steps;
    this.space.run(op.clear(d));
    const { outerSteps: outerStep, stepsLeft } = monitor;
    return { r, d, rNorm: this.norm, outerStep, stepsLeft, step: (norm, pending) => this.step(norm, pending) };
  }

  /**
   * Ends an outer step that took `steps` steps: z ← z − d. `recurrence` sets r to the new residual without a
   * product; without it, or when it claims convergence, r is recomputed.
   */
  correct(steps: number, recurrence?: Operation): void {
    const { space, monitor, z, r, d } = this;
    if (recurrence === undefined) {
      this.recompute(op.add(z, z, -1, d));
    } else {
      this.norm = space.norm(r, space.run(op.add(z, z, -1, d), recurrence, op.dot(r, r))[0]);
      this.verified = false;
      if (this.norm <= this.target) this.recompute();
    }
    this.keepIfBest();
    const residual = this.relativeNorm;
    const unreported = Math.min(this.stepsAtTask + Math.max(steps, 1) - monitor.steps, monitor.stepsLeft);
    for (let k = 1; k <= unreported; k++) monitor.step(k === unreported ? residual : undefined);
    monitor.amend(residual);
  }

  /** Makes the best iterate so far the current one, with its true residual. */
  returnToBest(): void {
    if (!this.verified) this.recompute();
    if (this.norm <= this.bestNorm) return;
    const { space, z, d, best, norm } = this;
    space.run(op.copy(d, z));
    this.recompute(op.copy(z, best));
    // The best may have been chosen by a recurrence that had drifted.
    if (norm < this.norm) this.recompute(op.copy(z, d));
    this.keepAsBest();
  }

  /** Forgets the iterates before this one. */
  keepAsBest(): void {
    this.bestNorm = Infinity;
    this.keepIfBest();
  }

  /** Runs `change`, which may alter z, and sets r = Kz − b. */
  recompute(change: Operation = []): void {
    const { space, z, r, b, terms } = this;
    if (terms !== undefined) {
      this.takeTrueResidual(space.run(change, this.loaded.exactResidual(z, b, r, terms), op.dot(r, r))[0]);
      return;
    }
    const [square] = space.run(change, op.product(r, this.loaded.K, z), op.add(r, r, -1, b), op.dot(r, r));
    this.takeTrueResidual(square);
    if (this.converged) this.ruleOutRounding();
  }

  /** @internal From the next `recompute` on. They need K stored in rows. */
  useExactResiduals(exact: boolean): void {
    if (exact && this.terms === undefined) {
      this.terms = this.space.vector();
      takeMagnitudes(this.terms, this.b);
    } else if (!exact && this.terms !== undefined) {
      this.space.release(this.terms);
      this.terms = undefined;
    }
  }

  /** A bound, in practice, on the error that rounding puts into a computed Kz. It costs a product. */
  roundingLevel(): number {
    return 4 * Number.EPSILON * (this.terms ? this.space.norm(this.terms) : uncancelledNorm(this.loaded, this.z));
  }

  /** Whether the residual is as small as double precision can show for an iterate of this size. */
  atRoundingLevel(): boolean {
    return this.norm <= this.roundingLevel();
  }

  dispose(): void {
    this.useExactResiduals(false);
    this.space.release(this.b, this.z, this.r, this.d, this.best);
  }

  private step(norm: number | undefined, pending = false): boolean {
    const { monitor } = this;
    if (monitor.reason !== undefined) return false;
    monitor.step(norm === undefined ? undefined : norm / this.goal.reference);
    if (norm !== undefined && norm < this.bestNorm && !pending) {
      this.space.run(op.add(this.best, this.z, -1, this.d));
      this.bestNorm = norm;
      this.bestVerified = false;
    }
    return monitor.reason === undefined && (norm === undefined || (norm > this.target && norm <= this.ceiling));
  }

  private takeTrueResidual(square: number): void {
    this.norm = this.space.norm(this.r, square);
    this.verified = true;
    // A best that a recurrence puts below the target would have ended the run if it were true.
    if (!this.bestVerified && this.bestNorm <= this.target && this.norm <= this.ceiling) this.bestNorm = Infinity;
    this.lastTrueNorm = this.norm;
  }

  private keepIfBest(): void {
    if (!(this.norm < this.bestNorm)) return;
    this.space.run(op.copy(this.best, this.z));
    this.bestNorm = this.norm;
    this.bestVerified = this.verified;
  }

  /** A huge z can have a small computed residual by luck. Where rounding could explain it, look more closely. */
  private ruleOutRounding(): void {
    const { loaded, z, r, b } = this;
    if (loaded.system.matrixFree || this.norm + this.roundingLevel() <= this.goal.target) return;
    const { grid, distribution } = loaded.system;
    exactResidual(placeBlocks(grid), distribution?.withGhosts(z.view()) ?? z.view(), b.view(), r.view());
    this.norm = Math.max(this.norm, this.space.norm(r));
    this.lastTrueNorm = this.norm;
  }
}
