import type { LoadedSystem } from "@spal/core";
import {
  analyse,
  analyseCondensed,
  type Backend,
  type CondensedAnalysis,
  checkBackend,
  type Factorization,
  type FactorOptions,
  factorCondensed,
  type LikelyScaling,
} from "@spal/factor";
import { CsrMatrix, check, InputError } from "@spal/kernels";
import type { HeapMatrix } from "@spal/kernels/wasm";
import type { FactorizationOptions } from "../options";
import type { Choices } from "../result";

type Sparse = CsrMatrix | HeapMatrix;

export const FACTORIZATION_OPTIONS: readonly string[] = ["ordering", "precision", "memoryLimit", "backend"];

export function checkFactorizationOptions({ precision = "auto", memoryLimit, backend }: FactorizationOptions): void {
  if (backend !== undefined && typeof backend !== "function") checkBackend(backend);
  check.choice("precision", precision, ["auto", "single", "double"]);
  if (memoryLimit !== undefined)
    check.number("memoryLimit", memoryLimit, "a number of bytes above 0", (bytes) => bytes > 0);
}

export const operationsOf = ({ flops }: CondensedAnalysis, symmetric = false): number =>
  symmetric ? flops / 2 : flops;

/** The back end for a factorization of so many operations. */
export const backendFor = ({ backend = "wasm" }: FactorizationOptions, operations: number): Backend | "wasm" =>
  checkBackend(typeof backend === "function" ? backend(operations) : backend);

/** Factors one matrix after another, and keeps the analysis for as long as their patterns fit it. */
export class Factorizer {
  factorization: Factorization | undefined;
  private analysis: CondensedAnalysis | undefined;
  private readonly options: FactorizationOptions;
  private readonly threads: number;
  private readonly onProgress: FactorOptions["onProgress"];
  private backend: Backend | "wasm" = "wasm";
  private count = 0;
  /** Stored zeros get no room until a matrix has outgrown its analysis, as one that fills them in does. */
  private byValue = true;

  constructor(options: FactorizationOptions, { space, onFactorProgress }: LoadedSystem) {
    this.options = options;
    this.threads = space.threads;
    this.onProgress = onFactorProgress;
  }

  /** The analysis in hand, or that of A if there is none. Given a scaling, it may condense the leaves. */
  analysisFor(A: Sparse, multipliers: number, scaling?: () => LikelyScaling): CondensedAnalysis {
    const { ordering = "auto" } = this.options;
    const options = { ordering, multipliers, byValue: this.byValue, threads: this.threads };
    const condenses = scaling !== undefined && ordering === "auto" && !(A instanceof CsrMatrix);
    this.analysis ??= condenses ? analyseCondensed(A, scaling(), options) : analyse(A, options);
    return this.analysis;
  }

  factor(A: Sparse, multipliers: number, options: FactorOptions, scaling?: () => LikelyScaling): Factorization {
    const reusing = this.analysis !== undefined;
    const all = { ...options, threads: this.threads, memoryLimit: this.options.memoryLimit };
    this.dropFactorization();
    try {
      const analysis = this.analysisFor(A, multipliers, scaling);
      this.backend = backendFor(this.options, operationsOf(analysis, options.symmetric));
      this.factorization = factorCondensed(A, analysis, { ...all, backend: this.backend, onProgress: this.onProgress });
    } catch (error) {
      if (!(reusing && error instanceof InputError && error.argument === "A")) throw error;
      this.dispose();
      this.byValue = false;
      return this.factor(A, multipliers, options, scaling);
    }
    this.count++;
    return this.factorization;
  }

  /** Describes the factor in hand, and starts a new count of factorizations. */
  takeChoices(): Choices {
    const { factorization, analysis, backend, count } = this;
    this.count = 0;
    return {
      precision: factorization?.precision,
      ordering: analysis?.ordering,
      symmetric: factorization?.symmetric,
      factorBytes: factorization?.bytes,
      factorOperations: factorization && analysis && operationsOf(analysis, factorization.symmetric),
      backend: factorization && (backend === "wasm" ? backend : backend.name),
      ...(factorization && backend !== "wasm" && { backendLibrary: backend.description }),
      factorizations: count,
    };
  }

  /** Frees everything. The next factorization starts with an analysis. */
  dispose(): void {
    this.dropFactorization();
    this.analysis?.dispose();
    this.analysis = undefined;
  }

  private dropFactorization(): void {
    this.factorization?.dispose();
    this.factorization = undefined;
  }
}
