import type { Iteration } from "@spal/core";
import { op, type Vector } from "@spal/kernels";

/** A later residual below this fraction of the one that had settled shows that the system was consistent after all. */
const EXPLAINED = 0.01;
/** The iterate without its drift is preferred to a huge one whose residual is up to this much smaller. */
const NEARLY = 1.05;

/** Evidence of an inconsistent system: a residual that has settled while the iterate moves along the null space. */
export class Drift {
  private readonly iteration: Iteration;
  /** The iterate at the first sign, less its component along the drift, which is of size 1/ω. */
  private settled: Vector | undefined;
  private settledNorm = 0;

  constructor(iteration: Iteration) {
    this.iteration = iteration;
  }

  /** Whether there has been drift, and no real progress since. */
  get unexplained(): boolean {
    return this.settled !== undefined && this.iteration.leastNorm > EXPLAINED * this.settledNorm;
  }

  /** Records that the last correction was a null vector. */
  note(): void {
    if (this.unexplained) return;
    const { space, z, d, norm } = this.iteration;
    const [zd, dd] = space.run(op.dot(z, d), op.dot(d, d));
    this.settled ??= space.vector();
    space.run(op.add(this.settled, z, -zd / dd, d));
    this.settledNorm = norm;
  }

  /** Ends the run as inconsistent. */
  conclude(): void {
    const { iteration, settled } = this;
    const least = iteration.leastNorm;
    if (settled !== undefined) iteration.recompute(op.copy(iteration.z, settled));
    if (iteration.norm <= NEARLY * least) iteration.keepAsBest();
    iteration.stop("inconsistent");
  }

  dispose(): void {
    if (this.settled !== undefined) this.iteration.space.release(this.settled);
  }
}
