// FGMRES on K with Ψ as its preconditioner, for as long as that promises to finish within a budget of steps.
import { availableBytes, type Iteration, type LoadedSystem, prefault } from "@spal/core";
import { type Operator, VectorSpace } from "@spal/kernels";
import { type Corrector, createCorrector } from "@spal/krylov";
import { PROGRESS, RESTART } from "./tuning";

/** Whether `steps` steps from `first` to `now`, continued at the same rate, reach `target` within the budget. */
function onCourse(first: number, now: number, target: number, steps: number, budget: number): boolean {
  return first * (now / first) ** (budget / steps) <= target;
}

export class Accelerator {
  /** For the Krylov basis, so that it can make room for a factor. */
  private readonly space: VectorSpace;
  private readonly fgmres: Corrector;

  /** A `rough` P gets long cycles. */
  constructor({ space, system, K }: LoadedSystem, P: Operator, rough: boolean) {
    const { size, threads } = space;
    // A step keeps two vectors.
    const affordable = -space.maxOverPeers(-Math.floor((RESTART.memoryShare * availableBytes()) / (16 * size)));
    const restart = rough ? Math.max(Math.min(affordable, RESTART.most), RESTART.least) : RESTART.factor;
    if (rough) prefault.vectors(2 * RESTART.expected, size, threads);
    this.space = new VectorSpace(size, { threads, peers: system.distribution?.peers });
    try {
      this.fgmres = createCorrector("fgmres", this.space, K, { restart, preconditioner: { bind: () => P } });
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** The rate is judged once a quarter of the budget is spent, since GMRES often starts slowly. */
  iterate(iteration: Iteration, budget: number): void {
    const first = iteration.norm;
    let steps = 0;
    let promising = true;
    while (iteration.running && promising) {
      const task = iteration.task();
      const step = (norm = task.rNorm): boolean => {
        promising = ++steps < budget / 4 || onCourse(first, norm, iteration.target, steps, budget);
        return task.step(norm, true) && promising;
      };
      iteration.correct(this.fgmres({ ...task, step }).steps);
      promising &&= iteration.norm < PROGRESS.stuck * task.rNorm;
    }
  }

  dispose(): void {
    this.space.dispose();
  }
}
