import { hostBytes, type LoadedSystem, prefault, type SaddleSystem } from "@spal/core";
import { leastDiagonal } from "@spal/factor";
import { MemoryError } from "@spal/kernels";
import { type Inverse, SystemFactors } from "../factors/system-factors";
import type { FactorizationOptions } from "../options";
import { type FactorForecast, forecastFactor, forecastIteration, sizeFromSeparator } from "./forecast";
import { Race } from "./race";
import { defeatsMultigrid, type Sample, sampleRows } from "./sample";
import { wideSeparator } from "./separator";
import { COST } from "./tuning";

/** Once a factor is known to take this many times as long as an iteration, it does not matter how much longer. */
const AMPLE = 3;
/** The forecast from a separator can be this many times too large. */
const ROUGH_MEMORY = 2;

/** What the default solve has learnt about its matrix. Attempts read it to decide whether they suit. */
export class Situation {
  readonly options: FactorizationOptions;
  loaded!: LoadedSystem;
  /** Why there is no factor, or why it came second. */
  note: string | undefined;
  /** Whether a factor in double precision has been needed. */
  needsDouble = false;
  /** The name of the preconditioner that a trial has chosen last. */
  trialWinner: string | undefined;
  /** The factors that have been made of this matrix. */
  factorsMade = 0;
  /** The factor that was made last. */
  inverse: Inverse | undefined;
  private systemFactors: SystemFactors | undefined;
  /** The last matrix whose factor did not fit. Another like it is not analysed again. */
  private refused: { readonly pattern: number; readonly error: MemoryError } | undefined;
  private slower: boolean | undefined;
  private forecast: FactorForecast | undefined;
  private race: Race | undefined;

  constructor(options: FactorizationOptions) {
    this.options = options;
  }

  load(loaded: LoadedSystem): void {
    this.loaded = loaded;
    this.slower = this.forecast = this.race = undefined;
    this.factorsMade = 0;
    this.systemFactors?.load(loaded);
    if (this.refused && this.refused.pattern !== patternOf(loaded.system)) this.refused = undefined;
    this.note = this.refusal?.message;
  }

  /** Asking for them stores K in rows. */
  get factors(): SystemFactors {
    this.loaded.store("rows");
    return this.createFactors();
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
    if (this.inverse !== undefined || this.factorIsTooLarge) return false;
    if (this.slower === undefined) {
      const reason = this.whyIterateFirst();
      this.slower = reason !== undefined;
      if (this.slower) this.note = `A factor would be ${reason}.`;
    }
    return this.slower;
  }

  /** Whether the iteration before the factor has had all the steps that it would get without one. */
  get hasIteratedToTheEnd(): boolean {
    return this.race?.isUnopposed === true;
  }

  /** For an iteration before the factor. */
  startRace(): Race {
    const ifItFits = (forecast?: FactorForecast): FactorForecast | undefined =>
      forecast && this.mayFit(forecast) ? forecast : undefined;
    this.race = new Race(ifItFits(this.forecast), () => {
      try {
        return ifItFits(this.forecastFromAnalysis(this.createFactors()));
      } catch (error) {
        if (!(error instanceof MemoryError)) throw error;
        return undefined;
      }
    });
    return this.race;
  }

  /** Whether a primal unknown has a diagonal entry below `least` in the equilibrated matrix. */
  lacksDiagonal(least: number): boolean {
    return leastDiagonal(this.factors.balance, this.loaded.system.n) < least;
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
    this.inverse = undefined;
    this.needsDouble = false;
  }

  private createFactors(): SystemFactors {
    const { loaded, options, forecast } = this;
    if (this.systemFactors === undefined) {
      // WebAssembly alone keeps a large factor outside the heap.
      const inHeap = forecast !== undefined && (options.backend ?? "wasm") !== "wasm";
      prefault.factor(loaded.system.entries, loaded.space.threads, options.memoryLimit, inHeap ? forecast.bytes : 0);
      this.systemFactors = new SystemFactors(loaded, options);
    }
    return this.systemFactors;
  }

  private mayFit({ bytes, analysed }: FactorForecast): boolean {
    return bytes / (analysed ? 1 : ROUGH_MEMORY) <= Math.min(this.options.memoryLimit ?? Infinity, hostBytes());
  }

  private forecastFromAnalysis({ analysis, balance: { symmetric } }: SystemFactors): FactorForecast {
    this.forecast = forecastFactor({ ...sampleRows(this.loaded.system), symmetric }, analysis, true, this.options);
    return this.forecast;
  }

  /**
   * The analysis takes a third as long as a whole iteration, so it is made only if a separator leaves the factor a
   * chance. A caller who says how to factor, or lifts the limit on its memory, gets a factor unless it is too large.
   */
  private whyIterateFirst(): string | undefined {
    const { loaded, options } = this;
    const { ordering = "auto", precision = "auto", memoryLimit } = options;
    let sampled: Sample | undefined;
    const sample = (): Sample => (sampled ??= sampleRows(loaded.system));
    const forecastFor = (size: number) => forecastFactor(sample(), sizeFromSeparator(size), false, options);
    const separator = wideSeparator(
      loaded.system,
      (size) => forecastFor(size).steps > AMPLE * forecastIteration(sample()),
    );
    if (separator === undefined) return undefined;
    // A thin or graded solid may pass for plane, so then the analysis decides.
    const byCut = separator === "plane" ? undefined : forecastFor(separator);
    const cut = `a cut through the matrix takes ${separator} unknowns or more`;
    this.forecast = byCut;
    if (byCut && !this.mayFit(byCut)) return `too large: ${cut}`;
    if (ordering !== "auto" || precision !== "auto" || memoryLimit === Infinity) return undefined;
    const steps = forecastIteration(sample());
    const factor = byCut && byCut.steps > steps ? byCut : this.forecastFromAnalysis(this.factors);
    if (factor.steps <= steps || defeatsMultigrid(loaded.system)) return undefined;
    return `slower than iteration${factor === byCut ? `: ${cut}` : ", by the analysis's count of its operations"}`;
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
