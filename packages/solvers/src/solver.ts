import { LoadedSystem, runMethod, type Settings } from "@spal/core";
import { InputError, SpalError } from "@spal/kernels";
import type { Translation } from "./input/translation";
import type { SolveResult } from "./result";
import type { Engine } from "./setup/engine";

/** A method set up for one matrix. It holds WebAssembly memory until it is disposed of. */
export interface Solver<Matrices, RightHandSide, Result> {
  /** Solves for one right-hand side. `seconds.setup` is that of the `prepare` or `update` since the last result. */
  solve(rightHandSide: RightHandSide): Result;
  /**
   * Replaces matrices by others of the same size. The analysis is kept if their pattern fits it, and the old
   * factor is tried first where that may be cheaper than a new one.
   */
  update(changes: Partial<Matrices>): void;
  /** Releases the memory. Results stay valid. A second call does nothing. */
  dispose(): void;
}

export interface Configuration {
  readonly method: string;
  readonly settings: Settings;
  readonly engine: Engine;
}

export class PreparedSolver<Matrices, RightHandSide, Solution>
  implements Solver<Matrices, RightHandSide, Solution & Omit<SolveResult, "x" | "y">>
{
  private readonly configuration: Configuration;
  private translation: Translation<Matrices, RightHandSide, Solution>;
  /** Missing after an update that failed, until the matrix from before it has been set up again. */
  private loaded: LoadedSystem | undefined;
  private state: "idle" | "solving" | "disposed" = "idle";
  private setupMilliseconds = 0;
  /** Holds b and then z. It is kept from one solve to the next, since the first touch of memory is costly. */
  private room: Float64Array | undefined;

  /** `startedAt` is the `performance.now()` at which the work on the translation began. */
  constructor(
    translation: Translation<Matrices, RightHandSide, Solution>,
    configuration: Configuration,
    startedAt: number,
  ) {
    this.configuration = configuration;
    this.translation = translation;
    try {
      this.load(translation, startedAt);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  solve(rightHandSide: RightHandSide, misplaced?: unknown): Solution & Omit<SolveResult, "x" | "y"> {
    if (typeof misplaced === "object")
      throw new InputError("options", "The options of a prepared solver are given to prepare.");
    return this.solveSince(rightHandSide);
  }

  /** The time limit runs from `startedAt`, if that is given, and otherwise from now. */
  solveSince(rightHandSide: RightHandSide, startedAt?: number): Solution & Omit<SolveResult, "x" | "y"> {
    this.checkIdle();
    const { translation } = this;
    const { method, settings, engine } = this.configuration;
    const loaded = this.loaded ?? this.load(translation, performance.now());
    const calledAt = performance.now();
    const { b, initialGuess } = translation.read(rightHandSide, this.room);
    this.room = b;
    const run = {
      resident: loaded,
      settings,
      startedAt: startedAt ?? calledAt,
      nameRow: translation.nameRow,
      refines: engine.refines,
      b,
      initialGuess,
      output: b,
    };
    this.state = "solving";
    try {
      const { z, ...outcome } = runMethod(run, (iteration) => engine.iterate(iteration));
      const solution = translation.write(z);
      const seconds = { setup: this.setupMilliseconds / 1000, solve: (performance.now() - calledAt) / 1000 };
      this.setupMilliseconds = 0;
      return { ...solution, ...outcome, method, innerMisses: 0, ...engine.takeDetails(), seconds };
    } finally {
      this.state = "idle";
    }
  }

  update(changes: Partial<Matrices>): void {
    this.checkIdle();
    const startedAt = performance.now();
    this.load(this.translation.update(changes), startedAt);
  }

  dispose(): void {
    if (this.state === "disposed") return;
    this.checkIdle();
    this.state = "disposed";
    this.room = undefined;
    this.configuration.engine.dispose();
    this.loaded?.dispose();
  }

  private load(translation: Translation<Matrices, RightHandSide, Solution>, startedAt: number): LoadedSystem {
    // The old matrix goes first, so that the new one can take its place in memory.
    this.loaded?.dispose();
    this.loaded = undefined;
    const loaded = new LoadedSystem(translation.system, this.configuration.settings.threads);
    try {
      this.configuration.engine.load(loaded);
    } catch (error) {
      loaded.dispose();
      throw error;
    }
    this.translation = translation;
    this.loaded = loaded;
    this.setupMilliseconds += performance.now() - startedAt;
    return loaded;
  }

  private checkIdle(): void {
    if (this.state === "disposed") throw new SpalError("This solver has been disposed of.");
    if (this.state === "solving") throw new SpalError("This solver is in the middle of a solve.");
  }
}
