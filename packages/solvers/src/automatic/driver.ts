// Runs a list of attempts: it binds the Ψ of one, solves with it, and moves on until a finding is final.
import type { Iteration, LoadedSystem } from "@spal/core";
import { MemoryError } from "@spal/kernels";
import { checkFactorizationOptions } from "../factors/factorizer";
import { type Inverse, TooCostlyError } from "../factors/system-factors";
import type { FactorizationOptions } from "../options";
import type { Choices } from "../result";
import type { Details, Engine } from "../setup/engine";
import type { Attempt } from "./attempt";
import { BoundAttempt } from "./bound-attempt";
import { Findings, startFrom } from "./findings";
import { Reuse } from "./reuse";
import { Situation } from "./situation";
import { DOUBT } from "./tuning";

const FELL_BACK = "Iteration was tried first, and converged too slowly.";
const NO_FACTOR =
  "No factor settles the solution: the matrix is too ill-conditioned. Rescale, regularise or reformulate the problem.";
const NO_BETTER_FITS =
  "The factor that fits does not settle the solution, and the system may be inconsistent. Allow memory for another.";
const SINGLE_ONLY = "A factor in single precision is not accurate enough for this matrix; allow double precision.";
const NO_PRECONDITIONER =
  "No factor fits, and no built-in preconditioner suits this matrix, or the system is inconsistent. Allow more memory, or give inexact SPAL a preconditioner of your own.";

export class Driver implements Engine {
  readonly refines = true;
  private readonly attempts: readonly Attempt[];
  private readonly situation: Situation;
  private bound: BoundAttempt | undefined;
  /** The attempt of the last run that converged. The last resort of one that failed is no guide to a new matrix. */
  private proven: Attempt | undefined;
  private readonly reuse = new Reuse();
  private accelerated = false;

  constructor(attempts: readonly Attempt[], options: FactorizationOptions) {
    checkFactorizationOptions(options);
    this.attempts = attempts;
    this.situation = new Situation(options);
  }

  /** Whether `iterate` also takes an iteration on the `transposed` of the loaded system. */
  get transposes(): boolean {
    return this.bound?.attempt.factor !== undefined;
  }

  factorInHand(): Inverse | undefined {
    if (this.bound?.isStale) this.bindFirst();
    return this.transposes ? this.situation.inverse : undefined;
  }

  load(loaded: LoadedSystem): void {
    const { situation, bound } = this;
    const factored = bound && !bound.isStale ? situation.loaded.system : undefined;
    const factor = bound?.attempt.factor;
    situation.load(loaded);
    // webpack's minifier drops the brackets of a condition that it inlines into `!(name && …)`, so this has no name.
    if (factor === undefined || factor.pivoted || situation.isCheap) this.bindFirst();
    else if (!this.reuse.offer(loaded.system, situation.factorCost, factored)) this.bindFirst();
  }

  iterate(iteration: Iteration): void {
    if (!(iteration.relativeNorm <= DOUBT.guess)) startFrom(iteration);
    const findings = this.run(iteration);
    if (findings.mayBeSpoiltByGuess) {
      startFrom(iteration);
      this.run(iteration);
    }
    const { attempt } = this.bound ?? {};
    // The pivoted factor is too slow to be the first choice for the next matrix.
    if (iteration.verdict?.reason === "converged" && !attempt?.factor?.pivoted) this.proven = attempt;
  }

  takeDetails(): Details {
    const { situation, bound, accelerated } = this;
    const { note } = situation;
    const rough = bound !== undefined && bound.attempt.factor === undefined;
    this.accelerated = false;
    const own: Choices | undefined = bound?.attempt.choices(situation);
    return {
      method: rough ? "inexact" : "spal",
      choices: { ...own, accelerated: accelerated || rough, ...(note && { note }) },
    };
  }

  dispose(): void {
    this.unbind();
    this.situation.dispose();
  }

  private run(iteration: Iteration): Findings {
    const findings = new Findings(iteration);
    const over = this.bound?.isStale && this.reuse.budget > 0 && this.tryStale(this.bound, iteration, findings);
    findings.conclude(over ? NO_FACTOR : this.tryInOrder(iteration, findings));
    return findings;
  }

  private order(first: Attempt | undefined): Attempt[] {
    return [...new Set(first ? [first, ...this.attempts] : this.attempts)];
  }

  /** Returns whether the run is over after FGMRES on the factor of an earlier matrix. */
  private tryStale(stale: BoundAttempt, iteration: Iteration, findings: Findings): boolean {
    const finding = stale.solveStale(iteration, findings, this.reuse.budget);
    this.accelerated = true;
    this.reuse.charge(iteration.monitor.steps, finding.final);
    return findings.add(finding);
  }

  /** Returns the advice to give if no attempt has succeeded. */
  private tryInOrder(iteration: Iteration, findings: Findings): string {
    const { situation } = this;
    if (this.bound === undefined || this.bound.isStale) this.bindFirst();
    const first = (this.bound as BoundAttempt).attempt;
    let advice = NO_FACTOR;
    for (const attempt of this.order(first)) {
      if (findings.awaitsMoreDigits && !attempt.factor?.pivoted) continue;
      // Only a factor serves Kᵀ too.
      if (iteration.loaded !== situation.loaded && !attempt.factor) continue;
      if (attempt !== first && !this.suits(attempt)) continue;
      const hadFactor = this.transposes;
      const refusal = this.bind(attempt, hadFactor);
      if (refusal instanceof TooCostlyError) return `${advice} ${refusal.message}`;
      if (refusal && hadFactor) return `${NO_BETTER_FITS} ${refusal.message}`;
      if (refusal) continue;
      if (attempt.factor && !first.factor) situation.note = FELL_BACK;
      advice = !attempt.factor ? NO_PRECONDITIONER : situation.options.precision === "single" ? SINGLE_ONLY : NO_FACTOR;
      const bound = this.bound as BoundAttempt;
      const over = findings.add(bound.solve(iteration, findings));
      this.accelerated ||= bound.accelerated;
      if (over) break;
    }
    return advice;
  }

  /** Binds the first attempt that suits and fits, or throws why no factor does. */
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
  private bind(attempt: Attempt, afterFactor: boolean): Error | undefined {
    if (this.bound?.attempt === attempt) return undefined;
    this.unbind();
    try {
      this.bound = new BoundAttempt(attempt, this.situation);
      return undefined;
    } catch (error) {
      if (error instanceof TooCostlyError) return error;
      if (!(error instanceof MemoryError && attempt.factor)) throw error;
      if (!afterFactor) this.situation.refuseFactors(error);
      return error;
    }
  }

  private unbind(): void {
    this.bound?.dispose();
    this.bound = undefined;
  }
}
