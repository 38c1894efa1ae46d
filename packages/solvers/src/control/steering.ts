import type { InnerReport, InnerTask, Iteration, Splitting } from "@spal/core";
import { op } from "@spal/kernels";
import type { Binding, Bound } from "../inner/binding";
import { checkReport } from "../inner/report";
import type { SplitControl } from "./control";
import { AdaptiveDelta } from "./delta";
import { AdaptiveOmega } from "./omega";
import { StallWatch } from "./stall";
import { measureStep, type StepBalance } from "./step-balance";

/** A function gives δₖ for outer step k = 0, 1, …. */
export type Delta = ((k: number) => number) | AdaptiveDelta;

/**
 * Without a preconditioner, N unknowns take some multiple of √N steps. Under a fixed ω, the residual of a healthy run
 * can spend this many times √N above an early low.
 */
const HEALTHY_STALL = 50;

/** The control of one run of a named method, under an ω and a δ that are given or adapted. */
export class Steering implements SplitControl {
  /** How many times Ψ missed its δ. */
  misses = 0;
  /** The ω and δ of the latest step. */
  omegaK = 0;
  deltaK = 0;
  private readonly iteration: Iteration;
  private readonly binding: Binding;
  private readonly omega: number | AdaptiveOmega;
  private readonly delta: Delta;
  private readonly adaptiveOmega: AdaptiveOmega | undefined;
  private bound!: Bound;
  private watch!: StallWatch;
  private k = 0;
  /** ‖r‖ before this step, in the norm of δ. */
  private rNorm = 0;
  private balance: StepBalance | undefined;

  constructor(iteration: Iteration, binding: Binding, omega: number | AdaptiveOmega, delta: Delta) {
    this.iteration = iteration;
    this.binding = binding;
    this.omega = omega;
    this.delta = delta;
    this.adaptiveOmega = omega instanceof AdaptiveOmega ? omega : undefined;
    this.start();
  }

  get splitting(): Splitting {
    return this.bound.splitting;
  }

  readonly psi = {
    solve: (task: InnerTask): InnerReport => {
      const report = checkReport(this.bound.psi.solve(task));
      const adapts = this.adaptiveOmega !== undefined || this.delta instanceof AdaptiveDelta;
      this.balance = adapts ? measureStep(this.splitting, task, report) : undefined;
      return report;
    },
  };

  continues(): boolean {
    return this.iteration.running;
  }

  task(): InnerTask {
    const { iteration, delta } = this;
    const { splitting, norm } = this.bind();
    this.omegaK = splitting.omega;
    this.deltaK = typeof delta === "function" ? delta(this.k++) : delta.value;
    this.rNorm = norm(iteration.r, iteration.norm);
    const request = iteration.task();
    return {
      ...(this.adaptiveOmega?.limit(request) ?? request),
      delta: this.watch.tighten(this.deltaK),
      accuracy: (s, twoNorm) => norm(s, twoNorm) / this.rNorm,
    };
  }

  review({ accuracy, residual, breakdown }: InnerReport): void {
    const { iteration, delta, deltaK, balance, adaptiveOmega } = this;
    if (iteration.running) {
      const reached = accuracy ?? this.innerResidualNorm() / this.rNorm;
      if (!(reached <= deltaK)) this.misses++;
      if (balance && delta instanceof AdaptiveDelta) delta.review(balance, deltaK, reached);
    }
    if ((breakdown !== undefined || adaptiveOmega?.diverging) && this.startAgain()) return;
    if (breakdown !== undefined) iteration.stop("breakdown", breakdown);
    if (balance) adaptiveOmega?.review(balance);
    this.watch.review(residual !== undefined);
  }

  private bind(): Bound {
    const { omega } = this;
    this.bound = this.binding.at(this.iteration.loaded, typeof omega === "number" ? omega : omega.value);
    return this.bound;
  }

  private start(): void {
    const { iteration } = this;
    const { space } = iteration;
    const { psi } = this.bind();
    psi.reset?.();
    const slow = this.adaptiveOmega === undefined && psi.followsOmega;
    const leastStall = slow ? HEALTHY_STALL * Math.sqrt(space.sumOverPeers(space.size)) : 0;
    this.watch = new StallWatch(iteration, () => this.startAgain(), leastStall);
  }

  /** Goes back to the best iterate with a smaller ω, if that is allowed. */
  private startAgain(): boolean {
    if (!(this.iteration.running && this.adaptiveOmega?.cut())) return false;
    this.start();
    return true;
  }

  /** After a step, s = r − Nd. */
  private innerResidualNorm(): number {
    const { space, r, d } = this.iteration;
    const s = space.vector();
    space.run(this.splitting.addN(s, d), op.add(s, r, -1, s));
    const result = this.bound.norm(s);
    space.release(s);
    return result;
  }
}
