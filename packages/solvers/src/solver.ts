import { InputError, MemoryError, SpalError } from "@spal/kernels";
import { type Disposes, disposeOn } from "./disposable";
import { inertiaFromFactor } from "./inertia/from-factor";
import { checkSymmetric, countInertia, type Inertia } from "./inertia/inertia";
import { findRedundant, type RedundantConstraints } from "./inertia/redundancy";
import type { Resources } from "./inertia/shifted-factor";
import { transposeOptions } from "./input/options";
import { readEach, readFlag, refuseLateOptions } from "./input/strays";
import type { Original, Translation, Vectors } from "./input/translation";
import type { SolveResult } from "./result";
import { type Configuration, Setup } from "./setup/setup";

/** A method set up for one matrix. It holds WebAssembly memory until it is disposed of, or collected. */
export interface Solver<Matrices, RightHandSide, Result> extends Disposes {
  /** Solves for one right-hand side. `seconds.setup` is that of the `prepare` or `update` since the last result. */
  solve(rightHandSide: RightHandSide): Result;
  /** The results of `solve` for each right-hand side. All of them are checked before any is solved. */
  solveMany(rightHandSides: readonly RightHandSide[]): Result[];
  /**
   * Replaces matrices by others, of any size. The analysis is kept if their pattern fits it, and the old factor is
   * tried first where that may be cheaper than a new one.
   */
  update(changes: Partial<Matrices>): void;
  /** The inertia of the matrix as it was given, which must be symmetric. */
  inertia(): Inertia;
  /** The constraints that are combinations of the others. */
  redundantConstraints(): RedundantConstraints;
  /** Releases the memory. Results stay valid. A second call does nothing. */
  dispose(): void;
}

type Result<Solution> = Solution & Omit<SolveResult, "x" | "y">;

/** A right-hand side that has been checked, and where it will be solved. */
interface Request<Solution> extends Vectors {
  readonly setup: Setup;
  readonly translation: Translation<never, never, Solution>;
  /** Whether it is for the transpose of the system that `setup` holds. */
  readonly transposed: boolean;
}

/** The solvers from `prepare` that still hold their memory. */
let undisposed = 0;
let forgotten: FinalizationRegistry<readonly Setup[]> | undefined;

function release(setups: readonly Setup[]): void {
  undisposed--;
  for (const setup of setups) setup.dispose();
}

export class PreparedSolver<Changes, RightHandSide extends object, Solution> {
  private readonly configuration: Configuration;
  private translation: Translation<Changes, RightHandSide, Solution>;
  private readonly setup: Setup;
  /** For a method that cannot solve with Kᵀ from what it has built for K. It is loaded on first use. */
  private readonly setupOfTranspose: Setup;
  private transposed: Translation<Changes, RightHandSide, Solution> | undefined;
  /** What holds for a right-hand side that does not say. */
  private readonly transposesByDefault: boolean;
  private state: "idle" | "solving" | "disposed" = "idle";
  private setupMilliseconds = 0;
  /** Holds b and then z. It is kept from one solve to the next, since the first touch of memory is costly. */
  private room: Float64Array | undefined;

  constructor(
    translation: Translation<Changes, RightHandSide, Solution>,
    configuration: Configuration,
    transpose = false,
  ) {
    this.configuration = configuration;
    this.translation = translation;
    this.transposesByDefault = transpose;
    this.setup = new Setup(configuration);
    this.setupOfTranspose = new Setup({ ...configuration, options: transposeOptions(configuration.options) });
    undisposed++;
  }

  /** Sets the method up, for a caller who will keep the solver. `startedAt` is when the work on the input began. */
  prepare(startedAt: number): this {
    try {
      this.load(this.setup, this.translation, startedAt);
    } catch (error) {
      this.dispose();
      throw error;
    }
    forgotten ??= new FinalizationRegistry(release);
    forgotten.register(this, [this.setup, this.setupOfTranspose], this);
    disposeOn("dispose", this);
    return this;
  }

  /** Sets up, solves and disposes. The time limit covers all of that. */
  solveOnce(rightHandSide: RightHandSide, startedAt: number): Result<Solution> {
    try {
      // A bad right-hand side is refused before the factorization, not after it.
      const request = this.read(rightHandSide);
      this.setupMilliseconds = performance.now() - startedAt;
      return this.answer(request, startedAt);
    } finally {
      this.dispose();
    }
  }

  solve(rightHandSide: RightHandSide, misplaced?: unknown): Result<Solution> {
    this.checkCall(misplaced);
    const calledAt = performance.now();
    const request = this.read(rightHandSide);
    const result = this.answer(request, undefined, performance.now() - calledAt);
    // After an update, the old factor may have failed and a new one not fit. Then Kᵀ needs a set-up of its own.
    const lostFactor = request.transposed && !this.setup.transposes && result.reason === "stagnated";
    return lostFactor ? this.solve(rightHandSide) : result;
  }

  solveMany(rightHandSides: readonly RightHandSide[], misplaced?: unknown): Result<Solution>[] {
    this.checkCall(misplaced);
    readEach(rightHandSides, (rightHandSide) => void this.read(rightHandSide));
    return rightHandSides.map((rightHandSide) => this.solve(rightHandSide));
  }

  update(changes: Changes): void {
    this.checkCall();
    const startedAt = performance.now();
    const translation = this.translation.update(changes, () => this.setup.unload());
    this.setupOfTranspose.unload();
    this.transposed = undefined;
    this.load(this.setup, translation, startedAt);
    this.translation = translation;
  }

  inertia(): Inertia {
    this.checkCall();
    const startedAt = performance.now();
    const factored = this.explainingMemory(() => this.setup.factored());
    this.setupMilliseconds += performance.now() - startedAt;
    const known = factored && inertiaFromFactor(factored.loaded, factored.inverse);
    if (known) return known;
    const original = this.original("inertia");
    checkSymmetric(original);
    return this.explainingMemory(() => countInertia(original, this.resources));
  }

  redundantConstraints(): RedundantConstraints {
    const original = this.original("redundantConstraints");
    return this.explainingMemory(() => findRedundant(original, this.resources));
  }

  dispose(): void {
    if (this.state === "disposed") return;
    this.checkCall();
    this.state = "disposed";
    this.room = undefined;
    this.translation.system.dropCopy();
    forgotten?.unregister(this);
    release([this.setup, this.setupOfTranspose]);
  }

  private get resources(): Resources {
    const { threads, memoryLimit, backend } = this.configuration.options as Resources;
    return { threads, memoryLimit, backend };
  }

  private original(call: string): Original {
    this.checkCall();
    const original = this.translation.original();
    if (original === undefined) throw new InputError("K", `${call} needs the entries of the matrix, not an operator.`);
    return original;
  }

  private read(rightHandSide: RightHandSide): Request<Solution> {
    let { setup, translation } = this;
    let transposed = readFlag(rightHandSide ?? {}, "transpose") ?? this.transposesByDefault;
    if (transposed && !setup.transposes) {
      this.transposed ??= translation.transpose();
      [setup, translation, transposed] = [this.setupOfTranspose, this.transposed, false];
    }
    if (this.room?.length !== translation.system.size) this.room = new Float64Array(translation.system.size);
    return { ...translation.read(rightHandSide, transposed, this.room), setup, translation, transposed };
  }

  /** The time limit runs from `startedAt`, if that is given. `spent` is the time that reading the request took. */
  private answer(request: Request<Solution>, startedAt?: number, spent = 0): Result<Solution> {
    const { setup, translation, transposed } = request;
    if (!setup.isLoaded) this.load(setup, translation, performance.now(), startedAt);
    const calledAt = performance.now() - spent;
    this.state = "solving";
    try {
      const { z, ...outcome } = this.explainingMemory(() => setup.run(request, transposed, startedAt ?? calledAt));
      const solution = translation.write(z, transposed);
      const seconds = { setup: this.setupMilliseconds / 1000, solve: (performance.now() - calledAt) / 1000 };
      this.setupMilliseconds = 0;
      return { ...solution, ...outcome, warnings: [...this.translation.warnings, ...outcome.warnings], seconds };
    } finally {
      this.state = "idle";
    }
  }

  private load(setup: Setup, translation: Translation, startedAt: number, limitedFrom?: number): void {
    try {
      this.explainingMemory(() => setup.load(translation, limitedFrom));
    } finally {
      translation.system.dropCopy();
    }
    this.setupMilliseconds += performance.now() - startedAt;
  }

  private explainingMemory<Value>(work: () => Value): Value {
    try {
      return work();
    } catch (error) {
      const others = undisposed - 1;
      if (error instanceof MemoryError && others > 0 && error.availableBytes !== this.resources.memoryLimit) {
        const count = others === 1 ? "Another prepared solver holds" : `${others} other prepared solvers hold`;
        error.message += ` ${count} memory: call dispose() on each when you are done with it.`;
      }
      throw error;
    }
  }

  private checkCall(misplaced?: unknown): void {
    refuseLateOptions(misplaced);
    if (this.state === "disposed") throw new SpalError("This solver has been disposed of.");
    if (this.state === "solving") throw new SpalError("This solver is in the middle of a solve.");
  }
}
