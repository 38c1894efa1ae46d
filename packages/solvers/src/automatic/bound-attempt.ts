import type { BoundInnerSolver, Iteration, LoadedSystem } from "@spal/core";
import type { Factored } from "../control/factored";
import { findSurvivor, randomError, type Survivor } from "../control/null-vectors";
import type { Inverse } from "../factors/system-factors";
import { appliedOnce, asOperator } from "../inner/one-step";
import type { Attempt } from "./attempt";
import type { Finding } from "./finding";
import type { Findings } from "./findings";
import { type FactorRun, solveAccelerated, solveOnFactor } from "./on-factor";
import { PreconditionedIteration } from "./on-preconditioner";
import type { Situation } from "./situation";
import { COST } from "./tuning";

/** An attempt whose Ψ is bound to a matrix, with what has been learnt about that Ψ. */
export class BoundAttempt {
  readonly attempt: Attempt;
  /** Whether the latest solve on a factor took FGMRES. */
  accelerated = false;
  private readonly situation: Situation;
  private readonly loaded: LoadedSystem;
  private readonly psi: BoundInnerSolver;
  private readonly inverse: Inverse | undefined;
  private iterative: PreconditionedIteration | undefined;
  /** For K and for Kᵀ. */
  private readonly survivors = new Map<LoadedSystem, Survivor>();

  constructor(attempt: Attempt, situation: Situation) {
    this.attempt = attempt;
    this.situation = situation;
    this.loaded = situation.loaded;
    this.psi = attempt.bind(situation);
    this.inverse = attempt.factor && situation.inverse;
  }

  /** Whether the matrix has been replaced since. */
  get isStale(): boolean {
    return this.loaded !== this.situation.loaded;
  }

  solve(iteration: Iteration, findings: Findings): Finding {
    const { attempt, situation, inverse } = this;
    this.accelerated = false;
    if (inverse === undefined) {
      iteration.useExactResiduals(false);
      this.iterative ??= new PreconditionedIteration(iteration.loaded, asOperator(this.psi, iteration.space));
      return this.iterative.solve(iteration, attempt.budget(situation), attempt.race?.(situation));
    }
    return solveOnFactor(this.begin(iteration, findings, inverse, attempt.budget(situation)));
  }

  /** With a factor of an earlier matrix, which only FGMRES can make serve. */
  solveStale(iteration: Iteration, findings: Findings, budget: number): Finding {
    return solveAccelerated(this.begin(iteration, findings, this.inverse as Inverse, budget), false);
  }

  dispose(): void {
    this.iterative?.dispose();
    this.psi.dispose?.();
  }

  private begin(iteration: Iteration, findings: Findings, inverse: Inverse, budget: number): FactorRun {
    const { survivors, situation } = this;
    const { loaded } = iteration;
    const system = this.factored(inverse, loaded !== situation.loaded);
    iteration.useExactResiduals(true);
    if (findings.any || findings.guessed) findings.restart();
    return {
      iteration,
      findings,
      system,
      cheap: situation.isCheap,
      tiny: situation.factors.analysis.flops <= COST.tinyFlops,
      doubted: situation.factorsMade > 1,
      single: this.attempt.factor?.precision === "single",
      budget,
      probe(): Survivor {
        if (!survivors.has(loaded)) survivors.set(loaded, findSurvivor(system, randomError(system)));
        return survivors.get(loaded) as Survivor;
      },
      noteAcceleration: () => {
        this.accelerated = true;
      },
    };
  }

  private factored(inverse: Inverse, transposed: boolean): Factored {
    const { loaded } = this.situation;
    const { rowScale, columnScale, deflated = false } = inverse;
    const shared = {
      iterates: false,
      deflated,
      unitFree: this.attempt.factor?.unitFree === true,
      transposed: () => this.factored(inverse, !transposed),
    };
    if (!transposed) return { ...shared, loaded, psi: this.psi, rowScale, columnScale };
    const psi = appliedOnce({ apply: (r, d) => inverse.applyTranspose(r, d) });
    return { ...shared, loaded: loaded.transposed, psi, rowScale: columnScale, columnScale: rowScale };
  }
}
