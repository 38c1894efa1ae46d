// A factor is read once for many right-hand sides at little more than the cost of one. The default solve takes one
// right-hand side at a time, but its first steps can be foreseen. So they are solved ahead, together, and handed over
// when it asks for them. Results have the same bits with this as without.
import { type LoadedSystem, unitScale } from "@spal/core";
import type { Factorization } from "@spal/factor";
import { op, type Vector } from "@spal/kernels";

interface Solved {
  readonly r: Float64Array;
  readonly d: Float64Array;
  readonly transposed: boolean;
}

/** More right-hand sides than this no longer share a reading of the factor. */
const MOST_COLUMNS = 16;
const MOST_STEPS = 6;
/** Each step after the first costs a second residual, which takes about as long as reading this much of a factor. */
const RESIDUAL_BYTES_PER_ENTRY = 60;

function areEqual(first: Float64Array, second: Float64Array): boolean {
  for (let i = 0; i < first.length; i++) if (first[i] !== second[i]) return false;
  return true;
}

export class SolvedAhead {
  readonly factorization: Factorization;
  private solved: Solved[] = [];

  constructor(factorization: Factorization) {
    this.factorization = factorization;
  }

  /** d = F⁻¹r, or F⁻ᵀr. */
  apply(r: Vector, d: Vector, transposed: boolean): void {
    const index = this.solved.findIndex((entry) => entry.transposed === transposed && areEqual(entry.r, r.view()));
    if (index >= 0) d.set(this.solved.splice(index, 1)[0].d);
    else if (transposed) this.factorization.applyTranspose(r, d);
    else this.factorization.apply(r, d);
  }

  /** How many of the `likely` steps are worth it, and for how many right-hand sides the factor's own size in memory lasts. */
  plan({ system }: LoadedSystem, likely: number): { steps: number; columns: number } {
    const { bytes } = this.factorization;
    const steps = bytes > RESIDUAL_BYTES_PER_ENTRY * system.entries ? Math.min(likely, MOST_STEPS) : 1;
    return { steps, columns: Math.min(Math.floor(bytes / (16 * (steps + 1) * system.size)), MOST_COLUMNS) };
  }

  /** Takes the steps z ← z − F⁻¹(Kz − b) from z = 0. `loaded` is K, or Kᵀ if `transposed`. */
  solve(loaded: LoadedSystem, columns: readonly Float64Array[], transposed: boolean, steps: number): void {
    const { space } = loaded;
    const vectors = Array.from({ length: 4 }, () => space.vector());
    const [z, b, r, terms] = vectors;
    const scales = columns.map((column) => unitScale(space, column));
    const iterates = columns.map(() => new Float64Array(space.size));
    try {
      for (let step = 0; step < steps; step++) {
        const residuals = columns.map((column, k) => {
          space.run(op.scale(b.set(column), scales[k], b));
          space.run(step === 0 ? op.scale(r, -1, b) : loaded.exactResidual(z.set(iterates[k]), b, r, terms));
          return Number.isFinite(space.norm(r)) ? r.toArray() : new Float64Array(space.size);
        });
        const corrections = this.factorization[transposed ? "solveManyTransposed" : "solveMany"](residuals);
        for (const [k, d] of corrections.entries()) {
          this.solved.push({ r: residuals[k], d, transposed });
          for (let i = 0, iterate = iterates[k]; i < d.length; i++) iterate[i] -= d[i];
        }
      }
    } finally {
      space.release(...vectors);
    }
  }

  /** Forgets what was not asked for. */
  clear(): void {
    this.solved = [];
  }
}
