import { type Iteration, LoadedSystem, runMethod, type Settings } from "@spal/core";
import type { Inverse } from "../factors/system-factors";
import { translateOptions } from "../input/options";
import type { Translation, Vectors } from "../input/translation";
import type { FactorProgressOptions, SolveOptions } from "../options";
import type { SolveResult } from "../result";
import type { Engine } from "./engine";
import { FactorStop, FactorWatch } from "./factor-watch";
import { createEngine } from "./registry";

/** A method and its options, checked. */
export interface Configuration {
  readonly method: string;
  readonly settings: Settings;
  readonly options: SolveOptions;
}

export type Outcome = Omit<SolveResult, "x" | "y" | "seconds"> & { readonly z: Float64Array };

function haveSameSplit({ system: first }: Translation, { system: second }: Translation): boolean {
  if (first.n !== second.n || first.m !== second.m) return false;
  const [before, after] = [first, second].map((system) => system.arrangement?.().order);
  // The multipliers settle the rest of the order.
  if (before && after) for (let i = first.n; i < first.size; i++) if (before[i] !== after[i]) return false;
  return true;
}

/** A method set up for one matrix at a time. It owns all the WebAssembly memory that this takes. */
export class Setup {
  private readonly configuration: Configuration;
  /** An engine serves one matrix after another, for as long as they have the same multipliers. */
  private latest: { readonly engine: Engine; readonly translation: Translation } | undefined;
  private loaded: LoadedSystem | undefined;
  private readonly watch: FactorWatch;
  /** Why the engine is left without the factor that it needs. It has to load the matrix again. */
  private stop: FactorStop | undefined;

  constructor(configuration: Configuration) {
    this.configuration = configuration;
    this.watch = new FactorWatch(configuration.options as FactorProgressOptions);
  }

  /** False before the first `load`, and after one that failed or was stopped. */
  get isLoaded(): boolean {
    return this.loaded !== undefined && this.stop === undefined;
  }

  /** Whether what it has built for the loaded system serves its transpose too. */
  get transposes(): boolean {
    return this.isLoaded && this.latest?.engine.transposes === true;
  }

  /** The time limit runs from `startedAt`, if that is given. */
  load(translation: Translation, startedAt = Infinity): void {
    const { options, settings } = this.configuration;
    if (this.latest !== undefined && !haveSameSplit(this.latest.translation, translation)) this.dispose();
    // The old matrix goes first, so that the new one can take its place in memory.
    this.unload();
    const engine = this.latest?.engine ?? createEngine(translateOptions(options, translation.system));
    this.latest = { engine, translation };
    const loaded = new LoadedSystem(translation.system, settings.threads);
    loaded.onFactorProgress = this.watch.report;
    this.watch.stopAt(startedAt + 1000 * settings.timeLimit);
    this.stop = undefined;
    try {
      this.unlessStopped(() => engine.load(loaded));
    } catch (error) {
      loaded.dispose();
      throw error;
    }
    this.loaded = loaded;
  }

  /** z takes the place of b. The time limit runs from `startedAt`. */
  run({ b, initialGuess }: Vectors, transposed: boolean, startedAt: number): Outcome {
    const { method, settings } = this.configuration;
    const { loaded, latest } = this;
    if (loaded === undefined || latest === undefined) throw new Error("No matrix is loaded.");
    const { engine, translation } = latest;
    const { nameRow } = translation;
    const resident = transposed ? loaded.transposed : loaded;
    const run = { resident, settings, startedAt, nameRow, refines: engine.refines, b, initialGuess, output: b };
    this.watch.stopAt(startedAt + 1000 * settings.timeLimit);
    // Not an arrow function: Terser 5 inlines runMethod, and lets one of its variables capture the name `engine`.
    const outcome = runMethod({ ...run, owesStep: this.watch.owesStep }, this.iterate.bind(this, engine));
    return { ...outcome, method, innerMisses: 0, ...engine.takeDetails() };
  }

  /** The loaded system with its factor, if the method has one. That of an earlier matrix is replaced. */
  factored(): { loaded: LoadedSystem; inverse: Inverse } | undefined {
    const { loaded } = this;
    let inverse: Inverse | undefined;
    if (loaded === undefined) return undefined;
    this.watch.stopAt(Infinity);
    this.unlessStopped(() => {
      inverse = this.latest?.engine.factorInHand?.();
    });
    return inverse && { loaded, inverse };
  }

  /** Lets go of the matrix, but keeps what may serve the next: the analysis, and the factor. */
  unload(): void {
    this.loaded?.dispose();
    this.loaded = undefined;
  }

  dispose(): void {
    this.latest?.engine.dispose();
    this.latest = undefined;
    this.unload();
  }

  private iterate(engine: Engine, iteration: Iteration): void {
    this.unlessStopped(() => engine.iterate(iteration));
    if (this.stop === undefined) return;
    iteration.stop(this.stop.reason);
    iteration.monitor.advice = this.stop.message;
    if (!engine.refines) return;
    // A method that asked for a better factor was not content with its iterate, whatever the residual.
    iteration.returnToBest();
    iteration.verdict = {};
  }

  private unlessStopped(work: () => void): void {
    try {
      if (this.stop === undefined) work();
    } catch (error) {
      if (!(error instanceof FactorStop)) throw error;
      this.stop = error;
    }
  }
}
