// Iterative refinement that ends when z has settled (Demmel, Hida, Kahan, Li, Mukherjee and Riedy, 2006). With
// residuals in twice the precision, a correction is the error of z, up to the factor by which the corrections shrink.
// Its size is taken in the caller's units and in those of the equilibrated matrix, and both must be small.
import type { InnerReport, InnerTask, Iteration } from "@spal/core";
import { op, type Vector } from "@spal/kernels";
import { heap, withArena } from "@spal/kernels/wasm";
import { sideTask } from "../inner/one-step";
import { wasm } from "../module";
import type { Control } from "./control";
import { attainableDelta, type Factored } from "./factored";
import { ACCURACY } from "./tuning";

/** The largest entries of a correction and of the iterate that it leads to. */
interface Sizes {
  readonly d: number;
  readonly z: number;
}

/** An iterating Ψ gains at least two digits in a call, which is enough to measure an error. */
const LOOSEST_DELTA = 1e-2;
/** Steps to go on for, where they are cheap, while only small entries of z still change. */
const FOR_SMALL_ENTRIES = 2;

const relative = ({ d, z }: Sizes): number => (d === 0 ? 0 : d / z);

export class Settling implements Control {
  /** The latest correction relative to z, in the units where that is larger. */
  change = Infinity;
  /** The same in the units of the equilibrated matrix. */
  equilibratedChange = 0;
  /** The factor by which it shrank. */
  ratio = 0;
  /** Of the error in z, relative and in the caller's units. It holds only if Ψ hides no error. */
  estimate = Infinity;
  private readonly iteration: Iteration;
  private readonly system: Factored;
  private readonly goal: number;
  private latest: readonly [Sizes, Sizes] | undefined;
  private corrections = 0;
  /**
   * The rounding of z is an error that no step removes, and Ψ may turn it into a far larger one in the caller's units,
   * which no correction shows. The first step tells by how much. `floor` is that relative to z.
   */
  private spill = 0;
  private floor = 0;
  private stalled = false;
  private ended = false;
  private smallEntriesChange = false;
  private extraSteps = 0;
  /** ‖r‖ before the latest step. */
  private previousNorm = Infinity;
  /** The next correction, if it has been computed to measure the error, and then been found too large to leave out. */
  private next: Vector | undefined;

  /** `goal` is the change at which z has settled. `guessed` says that it may have done so already. */
  constructor(iteration: Iteration, system: Factored, goal: number, guessed: boolean) {
    this.iteration = iteration;
    this.system = system;
    this.goal = goal;
    if (guessed || iteration.norm === 0) this.review();
  }

  get settled(): boolean {
    return this.atRest && this.floor <= this.goal;
  }

  private get atRest(): boolean {
    return this.change <= (this.stalled ? Math.max(this.goal, 4 * ACCURACY.rounding) : this.goal);
  }

  readonly psi = {
    solve: (task: InnerTask): InnerReport => {
      const { next } = this;
      this.previousNorm = task.rNorm;
      if (next !== undefined) {
        this.iteration.space.run(op.copy(task.d, next));
        this.dispose();
        return { steps: 1 };
      }
      const report = this.system.psi.solve(task);
      this.measure(task.d);
      if (report.breakdown !== undefined) [this.stalled, this.change] = [true, Infinity];
      return report;
    },
  };

  continues(): boolean {
    return !this.ended && this.iteration.monitor.reason === undefined;
  }

  task(): InnerTask {
    const { iteration, system, goal, change } = this;
    const { r, terms, target, norm } = iteration;
    const wanted = Math.min((0.1 * goal) / Math.min(change, 1), Math.max(target / norm, goal), LOOSEST_DELTA);
    const delta = attainableDelta(system, wanted, r, terms as Vector) ?? 0;
    return { ...iteration.task(), delta, accuracy: (s) => iteration.space.norm(s) / norm };
  }

  review(): void {
    const { iteration, system } = this;
    if (iteration.norm === 0) [this.change, this.estimate, this.floor, this.smallEntriesChange] = [0, 0, 0, false];
    this.ended = this.hasEnded();
    if (this.ended || system.iterates || !iteration.converged) return;
    // Only the next correction can tell whether this iterate is the last. If it is, that correction is no step.
    this.next = iteration.space.vector();
    system.psi.solve(sideTask(iteration.space, iteration.r, this.next));
    this.measure(this.next);
    this.ended = this.hasEnded();
  }

  dispose(): void {
    if (this.next !== undefined) this.iteration.space.release(this.next);
    this.next = undefined;
  }

  private hasEnded(): boolean {
    const { iteration } = this;
    if (!this.atRest) return this.stalled;
    if (this.smallEntriesChange && this.goal <= ACCURACY.rounding && this.extraSteps++ < FOR_SMALL_ENTRIES)
      return false;
    return iteration.converged || !(iteration.norm < this.previousNorm / 2);
  }

  private measure(correction: Vector): void {
    const { z } = this.iteration;
    const [dCaller, zCaller, dScaled, zScaled, changes] = withArena((arena) => {
      const [units, sizes] = [arena.copy(this.system.columnScale), arena.allocate(32)];
      const args = [z.address, correction.address, units, ACCURACY.rounding, sizes] as const;
      const anyChanges = wasm.exports.measureCorrection(z.length, ...args);
      return [...heap.f64(sizes, 4), anyChanges];
    });
    const before = this.latest;
    const sizes = [
      { d: dCaller, z: zCaller },
      { d: dScaled, z: zScaled },
    ] as const;
    const ratios = sizes.map(({ d }, k) => (before && d !== 0 ? d / before[k].d : 0));
    const worse = relative(sizes[0]) > relative(sizes[1]) ? 0 : 1;
    this.latest = sizes;
    this.smallEntriesChange = changes !== 0;
    this.change = relative(sizes[worse]);
    this.equilibratedChange = relative(sizes[1]);
    this.ratio = ratios[worse];
    // The first correction is all of z, and may be far off in one of the two units while it is good in the other.
    const judged = ++this.corrections === 2 ? Math.min(...ratios) : this.ratio;
    this.stalled = !(judged <= ACCURACY.contraction) || Number.isNaN(this.change);
    // Corrections that have stalled are noise, and one of them may be small by chance.
    const error = this.stalled && before ? Math.max(dCaller, Math.min(before[0].d, 10 * dCaller)) : dCaller;
    if (this.corrections === 2 && before) this.spill = (Number.EPSILON * dCaller) / relative(before[1]) || 0;
    this.estimate = ACCURACY.safety * relative({ d: Math.max(error, this.spill), z: zCaller });
    this.floor = relative({ d: this.spill, z: zCaller });
  }
}
