// Runs a list of attempts: it binds the Ψ of one, iterates, accelerates, refines, and moves on to the next.
import type { Iteration, LoadedSystem } from "@spal/core";
import { MemoryError, type Operator, op } from "@spal/kernels";
import { Drift } from "../control/inconsistency";
import { atFullAccuracy, ROUNDING } from "../control/rounding";
import { checkFactorizationOptions } from "../factors/factorizer";
import { asOperator } from "../inner/one-step";
import { iterateSpal } from "../methods/spal";
import type { FactorizationOptions } from "../options";
import type { Details, Engine } from "../setup/engine";
import { Accelerator } from "./accelerate";
import type { Attempt, BoundAttempt } from "./attempt";
import { Contraction } from "./contraction";
import { refine } from "./refine";
import { Situation } from "./situation";
import { BUDGET, COST } from "./tuning";

/** A backward error this many times its aim is worth another factorization. */
const FAR = 100;
/** Without a factor steps are costly, so refinement is only for rows which the norm has not seen at all. */
const UNSOLVED_ROW = 0.1;

const FELL_BACK = "Iteration was tried first, and converged too slowly.";
const NO_FACTOR = "No factorization reduces it further: the matrix is too ill-conditioned, or the system inconsistent.";
const SINGLE_ONLY = "A factor in single precision is not accurate enough for this matrix; allow double precision.";
const NO_PRECONDITIONER =
  "No factor fits, and no built-in preconditioner suits this matrix, or the system is inconsistent. Allow more memory, or give inexact SPAL a preconditioner of your own.";

export class Driver implements Engine {
  readonly refines = true;
  private readonly attempts: readonly Attempt[];
  private readonly situation: Situation;
  private bound: BoundAttempt | undefined;
  private accelerator: Accelerator | undefined;
  private accelerated = false;
  /** The attempt of the last run that converged. The last resort of one that failed is no guide to a new matrix. */
  private proven: Attempt | undefined;
  /** The extra steps that the factor of an earlier matrix may still cost before a new one would have been cheaper. */
  private credit = 0;

  constructor(attempts: readonly Attempt[], options: FactorizationOptions) {
    checkFactorizationOptions(options);
    this.attempts = attempts;
    this.situation = new Situation(options);
  }

  load(loaded: LoadedSystem): void {
    this.dropAccelerator();
    this.situation.load(loaded);
    this.credit = this.bound?.attempt.factor ? this.situation.factorCost : 0;
    if (this.credit < 2 * COST.freshSteps) this.bindFirst();
  }

  iterate(iteration: Iteration): void {
    if (this.stale && this.credit > 0 && this.tryStale(iteration)) return;
    if (this.stale || this.bound === undefined) this.bindFirst();
    const drift = new Drift(iteration);
    try {
      this.solve(iteration, drift);
    } finally {
      drift.dispose();
    }
    if (iteration.converged && this.bound?.attempt.factor) this.refineOnFactors(iteration);
    if (iteration.converged) this.proven = this.bound?.attempt;
  }

  takeDetails(): Details {
    const { situation, bound, accelerated } = this;
    const { note } = situation;
    const rough = bound !== undefined && bound.attempt.factor === undefined;
    this.accelerated = false;
    const choices = { ...bound?.attempt.choices(situation), accelerated: accelerated || rough, ...(note && { note }) };
    return { method: rough ? "inexact" : "spal", choices };
  }

  dispose(): void {
    this.unbind();
    this.situation.dispose();
  }

  private get stale(): boolean {
    return this.bound !== undefined && this.bound.splitting.loaded !== this.situation.loaded;
  }

  private get inverse(): Operator {
    return asOperator((this.bound as BoundAttempt).psi, this.situation.loaded.space);
  }

  private order(first: Attempt | undefined): Attempt[] {
    return [...new Set(first ? [first, ...this.attempts] : this.attempts)];
  }

  /** Returns whether the factor of an earlier matrix has solved this one. */
  private tryStale(iteration: Iteration): boolean {
    const { monitor } = iteration;
    const budget = COST.freshSteps + this.credit;
    this.accelerate(iteration, budget);
    const done = iteration.converged && refine(iteration, this.inverse, budget - monitor.steps) <= 1;
    this.credit -= Math.max(monitor.steps - COST.freshSteps, 0);
    return done || monitor.reason !== undefined;
  }

  private solve(iteration: Iteration, drift: Drift): void {
    const { situation } = this;
    const first = this.bound?.attempt;
    let advice = situation.options.precision === "single" ? SINGLE_ONLY : NO_FACTOR;
    let [confirmed, floors] = [false, 0];
    for (const attempt of this.order(first)) {
      if (!iteration.running) return;
      if (attempt !== first && !this.suits(attempt)) continue;
      // Drift may come from a tiny eigenvalue that one ω hides, so it is believed only once a second factor has not
      // ended it. Where factors are cheap, the matched one, which hides least, gets its turn too.
      if (confirmed && !(attempt.factor?.match && situation.factorCost < COST.cheapFactor)) continue;
      const hadFactor = this.bound?.attempt.factor !== undefined;
      const refusal = this.bind(attempt, hadFactor);
      if (refusal && hadFactor) {
        advice = `A more accurate factor does not fit. ${refusal.message}`;
        break;
      }
      if (refusal) continue;
      const suspected = drift.unexplained;
      if (attempt.factor === undefined) {
        advice = NO_PRECONDITIONER;
        this.accelerate(iteration, attempt.budget(situation));
        if (iteration.converged) refine(iteration, this.inverse, attempt.budget(situation), UNSOLVED_ROW);
      } else {
        if (!first?.factor) [situation.note, advice] = [FELL_BACK, NO_FACTOR];
        // An iterate that a failed factor has blown up would put its rounding error above the tolerance.
        if (hadFactor && attempt !== first && iteration.roundingLevel() > iteration.target) {
          iteration.recompute(op.clear(iteration.z));
        }
        const contraction = new Contraction(iteration, this.bound as BoundAttempt);
        iterateSpal(iteration, contraction);
        if (contraction.drifts) drift.note();
        const budget = drift.unexplained ? situation.factorCost + BUDGET.roughFactor : attempt.budget(situation);
        if (iteration.running) this.accelerate(iteration, budget);
      }
      if (!iteration.running) return;
      iteration.returnToBest();
      confirmed = suspected && drift.unexplained;
      if (drift.unexplained || !iteration.atRoundingLevel()) continue;
      if (atFullAccuracy(iteration) || (attempt.factor?.precision === "double" && ++floors === 2)) break;
    }
    if (drift.unexplained) drift.conclude();
    else iteration.stop("stagnated", iteration.atRoundingLevel() ? ROUNDING : advice);
  }

  /** Refines an iterate that has converged, and turns to a smaller ω if the factor in hand leaves it far from the aim. */
  private refineOnFactors(iteration: Iteration): void {
    const first = (this.bound as BoundAttempt).attempt;
    for (const attempt of this.order(first)) {
      const { factor } = attempt;
      if (!factor || !first.factor || factor.omega > first.factor.omega || factor.match !== first.factor.match)
        continue;
      if (attempt !== first && !this.suits(attempt)) continue;
      if (iteration.monitor.reason !== undefined || this.bind(attempt, true)) return;
      if (refine(iteration, this.inverse, attempt.budget(this.situation)) <= FAR) return;
    }
  }

  private accelerate(iteration: Iteration, budget: number): void {
    this.accelerator ??= new Accelerator(this.situation.loaded, this.inverse, !this.bound?.attempt.factor);
    this.accelerated = true;
    this.accelerator.iterate(iteration, budget);
  }

  /** Binds the first attempt that suits and fits, or throws why the last one did not fit. */
  private bindFirst(): void {
    const { situation } = this;
    const remembered = this.proven?.factor || situation.factorIsTooLarge ? this.proven : undefined;
    this.unbind();
    situation.needsDouble = remembered?.factor?.precision === "double";
    for (const attempt of this.order(remembered)) if (this.suits(attempt) && !this.bind(attempt, false)) return;
    throw situation.refusal;
  }

  /** A condition may need the analysis, for which there may be no room either. */
  private suits(attempt: Attempt): boolean {
    try {
      return attempt.suits(this.situation);
    } catch (error) {
      if (!(error instanceof MemoryError)) throw error;
      this.situation.refuseFactors(error);
      return false;
    }
  }

  /** Returns the error if a factor does not fit. Unless an earlier factor did, that ends all attempts at one. */
  private bind(attempt: Attempt, afterFactor: boolean): MemoryError | undefined {
    const { situation } = this;
    if (this.bound?.attempt === attempt) return undefined;
    this.unbind();
    let splitting: BoundAttempt["splitting"] | undefined;
    try {
      splitting = attempt.split(situation);
      this.bound = { attempt, splitting, psi: attempt.inner(situation).bind(splitting) };
      return undefined;
    } catch (error) {
      splitting?.dispose();
      if (!(error instanceof MemoryError && attempt.factor)) throw error;
      if (!afterFactor) situation.refuseFactors(error);
      return error;
    }
  }

  private unbind(): void {
    this.dropAccelerator();
    this.bound?.psi.dispose?.();
    this.bound?.splitting.dispose();
    this.bound = undefined;
  }

  private dropAccelerator(): void {
    this.accelerator?.dispose();
    this.accelerator = undefined;
  }
}
