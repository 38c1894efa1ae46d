import { check, InputError } from "@spal/kernels";
import { defaultThreads } from "@spal/kernels/wasm";
import { type Backend, checkBackend } from "./backend";

export type Precision = "double" | "single";

/** The options that decide how much memory a factorization takes. */
export interface MemoryOptions {
  /** Of the factor and of its arithmetic. Default "double". */
  precision?: Precision;
  /** A promise that F is symmetric, though it may be indefinite. It halves the work and the memory. */
  symmetric?: boolean;
  /** The most threads to use. The default is the number of cores, up to 8. */
  threads?: number;
  /** What does the products of large fronts. Default "wasm". */
  backend?: Backend | "wasm";
  /** @internal For tests: as if a WebAssembly memory held only so many bytes of the factor. */
  memorySize?: number;
}

/** The matrix that is factored is F = diag(rowScale)·A·diag(columnScale) + diag(shift). */
export interface FactorOptions extends MemoryOptions {
  rowScale?: Float64Array;
  columnScale?: Float64Array;
  shift?: Float64Array;
  /**
   * A diagonal entry is the pivot if it is at least this fraction of the largest entry in the fully summed rows of
   * its column. From 0, which never searches, to 1. Default 0.01.
   */
  pivotThreshold?: number;
  /**
   * A pivot below this fraction of F's largest entry is raised to it. It keeps its sign, or if it is zero takes
   * that of its shift. Default 1e-13 in double precision and 1e-7 in single.
   */
  perturbation?: number;
  /** The most bytes to take. Default: all that the host has free. */
  memoryLimit?: number;
  /**
   * Called with the fraction of the work that is done: 0 at the start, 1 at the end, and some ten times a second
   * between. If it throws, the factorization stops and the error is passed on.
   */
  onProgress?: (fraction: number) => void;
}

export type MemorySettings = Required<Pick<MemoryOptions, "precision" | "symmetric" | "threads">> & MemoryOptions;
export type Settings = MemorySettings &
  Required<Pick<FactorOptions, "pivotThreshold" | "perturbation" | "memoryLimit">> &
  Pick<FactorOptions, "onProgress">;

export const VECTORS = ["rowScale", "columnScale", "shift"] as const;
const FIXED = ["precision", "symmetric", "threads", "backend"] as const;
const OPTIONS = [...FIXED, ...VECTORS, "pivotThreshold", "perturbation", "memoryLimit", "memorySize", "onProgress"];

const isFraction = (value: number): boolean => value >= 0 && value <= 1;

/** Checks the options of a matrix of order `size`, all but the values in its vectors. `earlier` fills the gaps. */
export function readOptions(options: FactorOptions, size: number, earlier?: Settings): Settings {
  check.keys("options", options, OPTIONS);
  const {
    precision = earlier?.precision ?? "double",
    symmetric = earlier?.symmetric ?? false,
    threads = earlier?.threads ?? defaultThreads(),
    pivotThreshold = earlier?.pivotThreshold ?? 0.01,
    perturbation = earlier?.perturbation ?? (precision === "single" ? 1e-7 : 1e-13),
    memoryLimit = earlier?.memoryLimit ?? Infinity,
    backend = earlier?.backend ?? "wasm",
    memorySize,
    onProgress,
  } = options;
  if (onProgress !== undefined && typeof onProgress !== "function")
    check.refuse("onProgress", "a function", onProgress);
  if (typeof symmetric !== "boolean") check.refuse("symmetric", "true or false", symmetric);
  for (const name of VECTORS) if (options[name] !== undefined) checkVector(name, options[name], size);
  const settings = {
    precision: check.choice("precision", precision, ["double", "single"]),
    symmetric,
    threads: check.integer("threads", threads, 1),
    pivotThreshold: check.number("pivotThreshold", pivotThreshold, "a number from 0 to 1", isFraction),
    perturbation: check.number("perturbation", perturbation, "a number from 0 to 1", isFraction),
    memoryLimit: check.number("memoryLimit", memoryLimit, "a number of bytes above 0", (bytes) => bytes > 0),
    backend: checkBackend(backend),
    memorySize,
    onProgress,
  };
  for (const name of FIXED) {
    if (earlier !== undefined && JSON.stringify(settings[name]) !== JSON.stringify(earlier[name])) {
      const value = earlier[name];
      check.refuse(
        name,
        `${typeof value === "object" ? value.name : value}, as in the first factorization`,
        settings[name],
      );
    }
  }
  return settings;
}

export function checkVector(name: string, vector: Float64Array, size: number): void {
  if (!(vector instanceof Float64Array)) check.refuse(name, "a Float64Array", vector);
  if (vector.length !== size) {
    throw new InputError(name, `${name} must have length ${size}, but has length ${vector.length}.`);
  }
}
