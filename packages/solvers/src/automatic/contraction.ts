import { CANCELLED, cancellation, type InnerTask, type Iteration, type Splitting } from "@spal/core";
import type { Control } from "../control/control";
import { oneStep } from "../inner/one-step";
import type { BoundAttempt } from "./attempt";
import { PROGRESS } from "./tuning";

/** A system with at most SMALL entries takes a step beyond the tolerance, unless its residual is below POLISHED. */
const SMALL = 50_000;
const POLISHED = 1e-13;

/** Lets SPAL on a factor run for as long as it contracts fast. */
export class Contraction implements Control {
  readonly splitting: Splitting;
  readonly psi: Control["psi"];
  /** Whether the last correction was a null vector that left the residual as it was, as on an inconsistent system. */
  drifts = false;
  private readonly iteration: Iteration;
  private state: "contracting" | "polishing" | "ended" = "contracting";
  private steps = 0;
  private rNorm = 0;
  private nearestToNull = Math.sqrt(CANCELLED);

  constructor(iteration: Iteration, { splitting, psi }: BoundAttempt) {
    this.iteration = iteration;
    this.splitting = splitting;
    this.psi = psi;
  }

  continues(): boolean {
    const { running, converged, monitor, relativeNorm, loaded } = this.iteration;
    if (this.state !== "contracting" || running) return this.state === "contracting";
    this.state = "polishing";
    return converged && monitor.reason === undefined && relativeNorm > POLISHED && loaded.system.entries <= SMALL;
  }

  task(): InnerTask {
    const { r, d, rNorm } = this.iteration.task();
    this.rNorm = rNorm;
    return oneStep(this.iteration.space, r, d);
  }

  review(): void {
    const { iteration, rNorm } = this;
    if (this.state === "polishing") iteration.returnToBest();
    // The first step of a badly scaled or inconsistent system says little about the next.
    const first = ++this.steps === 1 && !iteration.diverged;
    if (iteration.norm <= PROGRESS.fast * rNorm || first || !iteration.running) return;
    const stuck = Math.abs(iteration.norm - rNorm) < PROGRESS.stuck * rNorm;
    const cancelled = stuck ? cancellation(iteration.loaded, iteration.d) : 1;
    this.drifts = cancelled < CANCELLED && !iteration.atRoundingLevel();
    // The corrections are closing in on a null vector.
    const closing = cancelled < PROGRESS.stuck * this.nearestToNull;
    this.nearestToNull = cancelled;
    if (closing && !this.drifts) return;
    if (!this.drifts && !(iteration.norm < rNorm)) iteration.returnToBest();
    this.state = "ended";
  }
}
