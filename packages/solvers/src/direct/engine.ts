import type { Iteration, ResidentSystem } from "@spal/core";
import { MemoryError, type Operator } from "@spal/kernels";
import { type Corrector, createCorrector } from "@spal/krylov";
import type { Details, Engine } from "../methods/engine";
import type { FactorizationOptions } from "../options";
import { type Balance, balance } from "./balance";
import { accelerate } from "./contract";
import { type Escalation, escalate, sharpen } from "./escalate";
import { checkFactorizationOptions, Factorizer } from "./factorizer";
import { factorMatched, factorShifted } from "./inverse";
import { PLANS, type Plan } from "./plans";
import { refine } from "./refine";

/** Below this many operations, a factor in single precision saves less than its extra step costs. */
const SINGLE_FLOPS = 5e7;
/** Operations of the factorization that take as long as an outer step spends on one entry of L. */
const FLOPS_PER_ENTRY = 50;
/** The steps that a fresh factor is expected to need. */
const FRESH_STEPS = 3;
const RESTART = 40;

/** Exact SPAL that chooses its own scaling, Q, ω and precision, and chooses again when a factor does not contract. */
export class DirectEngine implements Engine, Escalation {
  readonly refines = true;
  private readonly options: FactorizationOptions;
  private factorizer!: Factorizer;
  private resident!: ResidentSystem;
  private scaling: Balance | undefined;
  private allowed: readonly Plan[] = [];
  /** The factor in hand. It is stale if it belongs to an earlier matrix. */
  private factored: { plan: Plan; inverse: Operator; stale: boolean } | undefined;
  /** The plan of the last run that converged. */
  private proven: Plan | undefined;
  private fgmres: Corrector | undefined;
  private accelerated = false;
  /** The extra steps that a stale factor may still cost before a new one would have been cheaper. */
  private credit = 0;
  /** What one factorization costs, in outer steps. */
  factorCost = 0;

  constructor(options: FactorizationOptions) {
    checkFactorizationOptions(options);
    this.options = options;
  }

  load(resident: ResidentSystem): void {
    this.factorizer ??= new Factorizer(this.options, resident.space.threads);
    this.resident = resident;
    this.scaling = undefined;
    this.fgmres = undefined;
    // Asking for the rows first lets the products share them with the factorization.
    void resident.heapMatrix;
    if (this.factored === undefined) this.allowed = this.choosePlans();
    else this.factored.stale = true;
    this.credit = this.factorCost;
    if (this.factored === undefined || this.credit < 2 * FRESH_STEPS) this.inverseFor(this.plans()[0]);
  }

  iterate(iteration: Iteration): void {
    if (this.factored?.stale && this.credit > 0) {
      const budget = FRESH_STEPS + this.credit;
      this.accelerate(iteration, budget);
      const done =
        iteration.converged && refine(iteration, this.factored.inverse, budget - iteration.monitor.steps) <= 1;
      this.credit -= Math.max(iteration.monitor.steps - FRESH_STEPS, 0);
      if (done) return;
    }
    if (iteration.running) escalate(iteration, this);
    if (iteration.converged && iteration.monitor.reason === undefined) sharpen(iteration, this);
    if (iteration.converged) this.proven = this.factored?.plan;
  }

  plans(): Plan[] {
    // The last resort of a run that failed is no guide to a new matrix.
    const current = this.factored?.stale === false ? this.factored.plan : this.proven;
    if (current === undefined) return [...this.allowed];
    return [
      current,
      ...this.allowed.filter(
        (plan) => plan !== current && (plan.precision === "double" || current.precision === "single"),
      ),
    ];
  }

  inverseFor(plan: Plan): Operator {
    const { factored, factorizer, resident } = this;
    if (factored?.plan === plan && !factored.stale) return factored.inverse;
    // A matching gives another pattern, which needs its own analysis.
    if (factored !== undefined && factored.plan.match !== plan.match) factorizer.dispose();
    this.factored = undefined;
    try {
      const inverse = plan.match
        ? factorMatched(factorizer, resident, plan)
        : factorShifted(factorizer, resident, this.balanced(), plan);
      this.factored = { plan, inverse, stale: false };
    } catch (error) {
      if (error instanceof MemoryError && plan.match) factorizer.dispose();
      throw error;
    }
    const { flops, factorEntries } = factorizer.analysisFor(resident.heapMatrix, resident.system.m);
    this.factorCost = flops / (FLOPS_PER_ENTRY * Math.max(factorEntries, 1));
    return this.factored.inverse;
  }

  accelerate(iteration: Iteration, budget: number): void {
    const { space, K } = this.resident;
    const inverse: Operator = { apply: (b, x) => this.factored?.inverse.apply(b, x) };
    this.fgmres ??= createCorrector("fgmres", space, K, { restart: RESTART, preconditioner: { bind: () => inverse } });
    this.accelerated = true;
    accelerate(iteration, this.fgmres, budget);
  }

  takeDetails(): Details {
    const { accelerated } = this;
    this.accelerated = false;
    const omega = this.factored?.plan.omega;
    return {
      choices: { omega, Q: "equilibrated", inner: "factorization", ...this.factorizer.takeChoices(), accelerated },
    };
  }

  dispose(): void {
    this.factorizer?.dispose();
  }

  private balanced(): Balance {
    this.scaling ??= balance(this.resident.heapMatrix);
    return this.scaling;
  }

  private choosePlans(): Plan[] {
    const { precision = "auto" } = this.options;
    const { heapMatrix: K, system } = this.resident;
    if (precision === "single") return PLANS.filter((plan) => plan.precision === "single");
    const double = PLANS.filter((plan) => plan.precision === "double");
    // A primal unknown without a diagonal makes a pivot of size ω, whose growth single precision cannot carry.
    if (
      this.balanced()
        .diagonal.subarray(0, system.n)
        .some((entry) => entry < PLANS[0].omega)
    ) {
      return system.m > 0 ? double : double.sort((a, b) => Number(b.match ?? false) - Number(a.match ?? false));
    }
    return precision === "auto" && this.factorizer.analysisFor(K, system.m).flops >= SINGLE_FLOPS ? [...PLANS] : double;
  }
}
