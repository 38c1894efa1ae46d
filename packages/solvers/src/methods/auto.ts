import type { CommonOptions, Iteration, ResidentSystem } from "@spal/core";
import { MemoryError } from "@spal/kernels";
import { heap } from "@spal/kernels/wasm";
import { DirectEngine } from "../direct/engine";
import { touchForFactor } from "../direct/head-start";
import { innerForOperators } from "../inner/for-operators";
import type { FactorizationOptions } from "../options";
import { atFullAccuracy, ROUNDING } from "../outer/rounding";
import type { Details, Engine } from "./engine";
import { separatorFilling, wideSeparator } from "./factor-forecast";
import { inexactEngine } from "./inexact";
import { PreconditionedIteration, preconditionerLadder, type Rung } from "./preconditioned";

export interface AutoOptions extends CommonOptions, FactorizationOptions {}

/** The steps within which an iteration must promise to finish: with a factor to turn to, and without. */
const BRIEF = 200;
const PATIENT = 3000;

const OPERATORS = "An operator has no entries to factor.";
const FELL_BACK = "Iteration was tried first, and converged too slowly.";
const EXHAUSTED =
  "No factor fits, and no built-in preconditioner suits this matrix, or the system is inconsistent. Allow more memory, or give inexact SPAL a preconditioner of your own.";

/** Exact SPAL on a sparse factor, or a preconditioned iteration where a factor does not fit or would be slower. */
class SparseEngine implements Engine {
  private readonly options: AutoOptions;
  private readonly ladder = preconditionerLadder();
  private resident!: ResidentSystem;
  private direct: DirectEngine;
  /** The factor is in use when there is no iteration. */
  private iterative: PreconditionedIteration | undefined;
  private factored = false;
  /** The last matrix whose factor did not fit. Another with as many entries is not analysed again. */
  private tooLarge: { readonly entries: number; readonly note: string } | undefined;
  private note: string | undefined;

  constructor(options: AutoOptions) {
    this.options = options;
    this.direct = new DirectEngine(options);
  }

  load(resident: ResidentSystem): void {
    const recipe = this.iterative?.recipe ?? this.ladder[0];
    this.resident = resident;
    this.dropIteration();
    const slower = !this.factored && this.mayFit && this.factorIsSlower();
    if (slower || !this.tryFactor()) this.iterative = new PreconditionedIteration(resident, recipe);
  }

  iterate(iteration: Iteration): void {
    if (!this.factored && this.mayFit) {
      this.iterateWith(this.iterative?.recipe ?? this.ladder[0], iteration, BRIEF);
      if (!iteration.running) return;
      this.dropIteration();
      if (this.tryFactor()) this.note = FELL_BACK;
    }
    if (this.factored) {
      // After an update, the new factor may be made only now.
      if (this.fits(() => this.direct.iterate(iteration))) return;
      iteration.returnToBest();
    }
    for (const recipe of new Set([this.iterative?.recipe ?? this.ladder[0], ...this.ladder])) {
      if (iteration.running) this.iterateWith(recipe, iteration, PATIENT);
    }
    if (iteration.running) iteration.stop("stagnated", EXHAUSTED);
  }

  takeDetails(): Details {
    const { note } = this;
    if (!this.factored) return { method: "inexact", choices: { ...this.iterative?.choices, note } };
    const details = this.direct.takeDetails();
    return { ...details, method: "spal", choices: note === FELL_BACK ? { ...details.choices, note } : details.choices };
  }

  dispose(): void {
    this.dropIteration();
    this.direct.dispose();
  }

  private get mayFit(): boolean {
    return this.tooLarge?.entries !== this.resident.system.entries;
  }

  /** A caller who says how to factor gets a factor, however slow, unless it is plainly too large. */
  private factorIsSlower(): boolean {
    const { ordering = "auto", precision = "auto", memoryLimit = Infinity } = this.options;
    const largest = separatorFilling(Math.min(memoryLimit, heap.bytesAvailable));
    const insists = ordering !== "auto" || precision !== "auto";
    const separator = wideSeparator(this.resident.system, insists ? largest : 0);
    if (separator === undefined) return false;
    const verdict = separator >= largest ? "too large" : "slower than iteration";
    this.note = `A factor would be ${verdict}: a cut through the matrix takes some ${separator} unknowns.`;
    return true;
  }

  private tryFactor(): boolean {
    if (!this.mayFit) {
      this.dropFactor();
      return false;
    }
    const { system, space } = this.resident;
    if (!this.factored && this.options.memoryLimit === undefined) touchForFactor(system.entries, space.threads);
    this.factored = this.fits(() => this.direct.load(this.resident));
    return this.factored;
  }

  /** Runs work of the direct engine. If that runs out of memory, the factor is given up. */
  private fits(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof MemoryError)) throw error;
      this.tooLarge = { entries: this.resident.system.entries, note: error.message };
      this.dropFactor();
      return false;
    }
  }

  private dropFactor(): void {
    this.direct.dispose();
    this.direct = new DirectEngine(this.options);
    this.factored = false;
    this.note = this.tooLarge?.note;
  }

  private iterateWith(recipe: Rung, iteration: Iteration, budget: number): void {
    if (this.iterative?.recipe !== recipe) this.dropIteration();
    this.iterative ??= new PreconditionedIteration(this.resident, recipe);
    this.iterative.iterate(iteration, budget);
    if (!iteration.running) return;
    iteration.returnToBest();
    if (atFullAccuracy(iteration)) iteration.stop("stagnated", ROUNDING);
  }

  private dropIteration(): void {
    this.iterative?.dispose();
    this.iterative = undefined;
  }
}

/** The default: SPALBB where there are no entries, and otherwise a factor or a preconditioned iteration. */
export function autoEngine(options: AutoOptions): Engine {
  const [sparse, spalbb] = [new SparseEngine(options), inexactEngine({ inner: innerForOperators() })];
  let active: Engine = sparse;
  return {
    get refines(): boolean {
      return active === sparse;
    },
    load(resident: ResidentSystem): void {
      active = resident.system.matrixFree ? spalbb : sparse;
      active.load(resident);
    },
    iterate: (iteration) => active.iterate(iteration),
    takeDetails(): Details {
      const details = active.takeDetails();
      if (active === sparse) return details;
      return { ...details, method: "spalbb", choices: { ...details.choices, note: OPERATORS } };
    },
    dispose(): void {
      sparse.dispose();
      spalbb.dispose();
    },
  };
}
