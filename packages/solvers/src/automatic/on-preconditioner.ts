// One attempt without a factor: FGMRES until ‖r‖ meets the tolerance, and on from there while any row is unsolved.
import { availableBytes, type Iteration, type LoadedSystem, prefault, rowErrors, rowSizes } from "@spal/core";
import { type Operator, type Vector, VectorSpace } from "@spal/kernels";
import { largestEntry, largestRatio } from "@spal/kernels/wasm";
import { type Corrector, createCorrector } from "@spal/krylov";
import { atFullAccuracy } from "../control/rounding";
import { WeightedFgmres } from "./accelerate";
import { accuracyAsked, type Finding } from "./finding";
import type { Race } from "./race";
import { PROGRESS, RESTART, ROWS } from "./tuning";

/** Whether `steps` steps from `first` to `now`, continued at the same rate, reach `target` within the budget. */
function onCourse(first: number, now: number, target: number, steps: number, budget: number): boolean {
  return first * (now / first) ** (budget / steps) <= target;
}

/** At least the largest residual of a row over its size. It takes one product, where the ratio itself takes three. */
function rowErrorBound({ loaded, space, z, r, d }: Iteration, bounds: Vector): number {
  const { n } = loaded.system;
  for (const [start, end] of [[0, n], [n]]) d.view().fill(space.maxOverPeers(largestEntry(z, start, end)), start, end);
  loaded.applyMagnitudes(d, bounds);
  return space.maxOverPeers(largestRatio(r, bounds));
}

export class PreconditionedIteration {
  private readonly P: Operator;
  /** For the Krylov basis, so that it can make room for a factor. */
  private readonly space: VectorSpace;
  private readonly restart: number;
  private readonly fgmres: Corrector;
  private bounds: Vector | undefined;

  constructor({ space, system, K }: LoadedSystem, P: Operator) {
    const { size, threads } = space;
    // A step keeps two vectors.
    const affordable = -space.maxOverPeers(-Math.floor((RESTART.memoryShare * availableBytes()) / (16 * size)));
    const restart = Math.max(Math.min(affordable, RESTART.most), RESTART.least);
    prefault.vectors(2 * RESTART.expected, size, threads);
    this.P = P;
    this.restart = restart;
    this.space = new VectorSpace(size, { threads, peers: system.distribution?.peers });
    try {
      this.fgmres = createCorrector("fgmres", this.space, K, { restart, preconditioner: { bind: () => P } });
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Iterates for as long as that promises to finish within `budget` steps, and to win the `race`. */
  solve(iteration: Iteration, budget: number, race?: Race): Finding {
    this.reduceNorm(iteration, budget, race);
    if (iteration.converged) {
      const rowsSolved = this.solveRows(iteration, budget);
      return { final: rowsSolved, rowsSolved };
    }
    iteration.returnToBest();
    return { final: atFullAccuracy(iteration) };
  }

  dispose(): void {
    this.space.dispose();
  }

  /** The rate is judged once a quarter of the budget is spent, since GMRES often starts slowly. */
  private reduceNorm(iteration: Iteration, budget: number, race?: Race): void {
    const first = iteration.norm;
    let steps = 0;
    let promising = true;
    while (iteration.running && promising) {
      const task = iteration.task();
      const step = (norm = task.rNorm): boolean => {
        promising = ++steps < budget / 4 || onCourse(first, norm, iteration.target, steps, budget);
        if (!task.step(norm, true)) return false;
        promising &&= race?.goesOn(norm, iteration.target) ?? true;
        return promising;
      };
      iteration.correct(this.fgmres({ ...task, step }).steps);
      promising &&= iteration.norm < PROGRESS.stuck * task.rNorm;
    }
  }

  /** Minimises the residual with each row divided by its size. The iterate stays converged. */
  private solveRows(iteration: Iteration, budget: number): boolean {
    const { loaded, monitor } = iteration;
    const asked = accuracyAsked(iteration);
    this.bounds ??= this.space.vector();
    if (rowErrorBound(iteration, this.bounds) <= ROWS.unsolved * asked) return true;
    let error = rowErrors(iteration).bySize(ROWS.unsolved * asked);
    if (error <= ROWS.unsolved * asked) return true;
    // A run that has narrowly missed need only become as good as one that has not.
    const goal = error <= ROWS.accepted * asked ? ROWS.unsolved * asked : asked;
    const weighted = new WeightedFgmres(loaded, this.P, Math.min(this.restart, RESTART.rows));
    try {
      for (
        const last = monitor.steps + budget;
        error > goal && monitor.reason === undefined && monitor.steps < last;
      ) {
        // A row without terms has no residual either.
        weighted.weight.set(rowSizes(iteration).map((size) => (1 / size < Infinity ? 1 / size : 0)));
        iteration.keepAsBest();
        const task = iteration.task();
        const steps = weighted.solve(
          task,
          (gain) => task.step() && gain * error > ROWS.aim * goal && monitor.steps < last,
        );
        iteration.correct(steps);
        this.reduceNorm(iteration, budget);
        const before = error;
        error = iteration.converged ? rowErrors(iteration).bySize(0) : Infinity;
        if (error < PROGRESS.stuck * before) continue;
        if (!(error < before)) iteration.returnToBest();
        error = Math.min(error, before);
        break;
      }
      return error <= ROWS.accepted * asked;
    } finally {
      weighted.dispose();
    }
  }
}
