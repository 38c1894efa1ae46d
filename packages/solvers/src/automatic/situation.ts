import { availableBytes, type LoadedSystem, prefault, type SaddleSystem } from "@spal/core";
import type { MemoryError } from "@spal/kernels";
import { type Inverse, SystemFactors } from "../factors/system-factors";
import type { FactorizationOptions } from "../options";
import { separatorFilling, wideSeparator } from "./forecast";
import { COST } from "./tuning";

/** What the default solve has learnt about its matrix. Attempts read it to decide whether they suit. */
export class Situation {
  readonly options: FactorizationOptions;
  loaded!: LoadedSystem;
  /** Why there is no factor, or why it came second. */
  note: string | undefined;
  /** Whether a factor in double precision has been needed. */
  needsDouble = false;
  /** The factor that was made last. */
  inverse: Inverse | undefined;
  private systemFactors: SystemFactors | undefined;
  /** The last matrix whose factor did not fit. Another like it is not analysed again. */
  private refused: { readonly pattern: number; readonly error: MemoryError } | undefined;
  private forecast: boolean | undefined;

  constructor(options: FactorizationOptions) {
    this.options = options;
  }

  load(loaded: LoadedSystem): void {
    this.loaded = loaded;
    this.forecast = undefined;
    this.systemFactors?.load(loaded);
    if (this.refused && this.refused.pattern !== patternOf(loaded.system)) this.refused = undefined;
    this.note = this.refusal?.message;
  }

  /** Asking for them stores K in rows. */
  get factors(): SystemFactors {
    const { loaded, options } = this;
    if (this.systemFactors === undefined) {
      prefault.factor(loaded.system.entries, loaded.space.threads, options.memoryLimit);
      this.systemFactors = new SystemFactors(loaded, options);
    }
    loaded.store("rows");
    return this.systemFactors;
  }

  /** What one factorization costs, in outer steps. */
  get factorCost(): number {
    const { flops, factorEntries } = this.factors.analysis;
    return flops / (COST.flopsPerEntry * Math.max(factorEntries, 1));
  }

  /** Whether steps and factors cost next to nothing. */
  get isCheap(): boolean {
    return this.loaded.system.entries <= COST.cheapEntries && this.factors.analysis.flops <= COST.cheapFlops;
  }

  get refusal(): MemoryError | undefined {
    return this.refused?.error;
  }

  get factorIsTooLarge(): boolean {
    return this.refused !== undefined;
  }

  /** Whether to iterate before any factor is made. */
  get factorIsSlower(): boolean {
    if (this.systemFactors !== undefined || this.factorIsTooLarge) return false;
    this.forecast ??= this.forecastsSlowFactor();
    return this.forecast;
  }

  /** Whether a primal unknown has a diagonal entry below `least` in the equilibrated matrix. */
  lacksDiagonal(least: number): boolean {
    const { diagonal } = this.factors.balance;
    for (let i = 0; i < this.loaded.system.n; i++) if (diagonal[i] < least) return true;
    return false;
  }

  /** Gives up on factors for matrices with this pattern. */
  refuseFactors(error: MemoryError): void {
    this.dispose();
    this.refused = { pattern: patternOf(this.loaded.system), error };
    this.note = error.message;
  }

  dispose(): void {
    this.systemFactors?.dispose();
    this.systemFactors = undefined;
    this.needsDouble = false;
  }

  /** A caller who says how to factor gets a factor, however slow, unless it is plainly too large. */
  private forecastsSlowFactor(): boolean {
    const { ordering = "auto", precision = "auto", memoryLimit = Infinity } = this.options;
    const largest = separatorFilling(Math.min(memoryLimit, availableBytes()));
    const insists = ordering !== "auto" || precision !== "auto";
    const separator = wideSeparator(this.loaded.system, insists ? largest : 0);
    if (separator === undefined) return false;
    const verdict = separator >= largest ? "too large" : "slower than iteration";
    this.note = `A factor would be ${verdict}: a cut through the matrix takes some ${separator} unknowns.`;
    return true;
  }
}

/** A hash of where the nonzero entries are (FNV-1a, a word at a time). */
function patternOf({ given, m }: SaddleSystem): number {
  let hash = m;
  for (const { rows, rowStart, column, value } of given.flat().filter((block) => block !== undefined)) {
    for (let i = 0; i < rows; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
        if (value[k] !== 0) hash = Math.imul(hash ^ column[k], 16777619);
      hash = Math.imul(~hash, 16777619);
    }
  }
  return hash;
}
