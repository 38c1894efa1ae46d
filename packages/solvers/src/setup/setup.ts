import { LoadedSystem, runMethod, type Settings } from "@spal/core";
import { translateOptions } from "../input/options";
import type { Translation, Vectors } from "../input/translation";
import type { SolveOptions } from "../options";
import type { SolveResult } from "../result";
import type { Engine } from "./engine";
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
  return before?.every((unknown, i) => unknown === after?.[i]) ?? true;
}

/** A method set up for one matrix at a time. It owns all the WebAssembly memory that this takes. */
export class Setup {
  private readonly configuration: Configuration;
  /** An engine serves one matrix after another, for as long as they have the same multipliers. */
  private latest: { readonly engine: Engine; readonly translation: Translation } | undefined;
  private loaded: LoadedSystem | undefined;

  constructor(configuration: Configuration) {
    this.configuration = configuration;
  }

  /** False before the first `load`, and after one that failed. */
  get isLoaded(): boolean {
    return this.loaded !== undefined;
  }

  /** Whether what it has built for the loaded system serves its transpose too. */
  get transposes(): boolean {
    return this.isLoaded && this.latest?.engine.transposes === true;
  }

  load(translation: Translation): void {
    const { options, settings } = this.configuration;
    if (this.latest !== undefined && !haveSameSplit(this.latest.translation, translation)) this.dispose();
    // The old matrix goes first, so that the new one can take its place in memory.
    this.unload();
    const engine = this.latest?.engine ?? createEngine(translateOptions(options, translation.system));
    this.latest = { engine, translation };
    const loaded = new LoadedSystem(translation.system, settings.threads);
    try {
      engine.load(loaded);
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
    // Not an arrow function: Terser 5 inlines runMethod, and lets one of its variables capture the name `engine`.
    const outcome = runMethod(run, engine.iterate.bind(engine));
    return { ...outcome, method, innerMisses: 0, ...engine.takeDetails() };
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
}
