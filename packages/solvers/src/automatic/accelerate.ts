// FGMRES on K with a Ψ as its preconditioner, in a norm that gives each row its due.
import type { CorrectionTask, InnerReport, InnerTask, LoadedSystem } from "@spal/core";
import { fusedOperator, type Operator, op, type Vector, VectorSpace } from "@spal/kernels";
import { type Corrector, createCorrector } from "@spal/krylov";
import { equilibratedSize, type Factored } from "../control/factored";
import { asOperator } from "../inner/one-step";
import { RESTART } from "./tuning";

/** FGMRES for WKd = Wr with the preconditioner PW⁻¹, which minimises ‖W(r − Kd)‖ for a diagonal W. */
export class WeightedFgmres {
  /** The diagonal of W, for the caller to set. */
  readonly weight: Vector;
  /** ‖Wr‖ of the latest task. */
  rNorm = 0;
  private readonly space: VectorSpace;
  private readonly weighted: Vector;
  private readonly fgmres: Corrector;

  constructor({ space: { size, threads }, system, K }: LoadedSystem, P: Operator, restart: number) {
    const space = new VectorSpace(size, { threads, peers: system.distribution?.peers });
    this.space = space;
    try {
      const [weight, unweighted] = [space.vector(), space.vector()];
      const WK = fusedOperator(space, (x, y) => [op.product(y, K, x), op.multiply(y, weight, y)]);
      const apply = (v: Vector, d: Vector): void => {
        const [from, weights, to] = [v.view(), weight.view(), unweighted.view()];
        for (let i = 0; i < to.length; i++) to[i] = weights[i] !== 0 ? from[i] / weights[i] : 0;
        P.apply(unweighted, d);
      };
      this.weight = weight;
      this.weighted = space.vector();
      this.fgmres = createCorrector("fgmres", space, WK, { restart, preconditioner: { bind: () => ({ apply }) } });
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** One cycle, which goes on while `goesOn` says so of the fraction of ‖Wr‖ that is left. Returns its steps. */
  solve(task: CorrectionTask, goesOn: (left: number) => boolean): number {
    const { space, weight, weighted: r } = this;
    const rNorm = space.norm(r, space.run(op.multiply(r, weight, task.r), op.dot(r, r))[0]);
    this.rNorm = rNorm;
    if (rNorm === 0) return 0;
    const { d, outerStep, stepsLeft } = task;
    return this.fgmres({ r, rNorm, d, outerStep, stepsLeft, step: (norm = rNorm) => goesOn(norm / rNorm) }).steps;
  }

  dispose(): void {
    this.space.dispose();
  }
}

/** A Ψ that reaches its δ by FGMRES on a factor which does not contract by itself. */
export class AcceleratedFactor {
  readonly system: Factored;
  /** How many times larger the latest correction was than the factor's own, and the most so far. It is about ω/σ. */
  gain = 1;
  mostGain = 1;
  /** Whether a call has fallen short of its δ for want of steps. */
  exhausted = false;
  private readonly fgmres: WeightedFgmres;
  private readonly budget: number;
  private steps = 0;
  /** The size of the factor's own correction for a residual of norm 1. */
  private ownSize: number | undefined;

  constructor(system: Factored, budget: number) {
    const { loaded, psi, rowScale } = system;
    const inverse = asOperator(psi, loaded.space);
    const apply = (r: Vector, d: Vector): void => {
      inverse.apply(r, d);
      this.ownSize ??= equilibratedSize(system, d.view());
    };
    this.budget = budget;
    this.system = { ...system, iterates: true, psi: { solve: (task) => this.solve(task) } };
    this.fgmres = new WeightedFgmres(loaded, { apply }, RESTART.factor);
    this.fgmres.weight.set(rowScale);
  }

  renewBudget(): void {
    this.steps = 0;
  }

  dispose(): void {
    this.fgmres.dispose();
  }

  private solve(task: InnerTask): InnerReport {
    const { budget, fgmres } = this;
    let [accuracy, taken] = [1, 0];
    this.ownSize = undefined;
    const steps = fgmres.solve(task, (left) => {
      accuracy = left;
      // The rate is judged once a quarter of the budget is spent, since GMRES often starts slowly.
      const needed = ++taken * (Math.log(task.delta) / Math.log(left) - 1);
      this.exhausted ||=
        left > task.delta && ++this.steps >= budget / 4 && !(needed >= 0 && this.steps + needed <= budget);
      return task.step() && left > task.delta && !this.exhausted;
    });
    this.gain = Math.max(equilibratedSize(this.system, task.d.view()) / ((this.ownSize ?? 0) * fgmres.rNorm) || 1, 1);
    this.mostGain = Math.max(this.mostGain, this.gain);
    return { steps, accuracy, breakdown: this.exhausted ? "FGMRES would take too long." : undefined };
  }
}
