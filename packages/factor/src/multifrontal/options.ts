import { check, InputError } from "@spal/kernels";
import { defaultThreads } from "@spal/kernels/wasm";

export type Precision = "double" | "single";

/** The options that decide how much memory a factorization takes. */
export interface MemoryOptions {
  /** Of the factor and of its arithmetic. Default "double". */
  precision?: Precision;
  /** A promise that F is symmetric, though it may be indefinite. It halves the work and the memory. */
  symmetric?: boolean;
  /** The most threads to use. The default is the number of cores, up to 8. */
  threads?: number;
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
  /** The most bytes to take. Default: all that the heap has. */
  memoryLimit?: number;
}

export type MemorySettings = Required<MemoryOptions>;
export type Settings = MemorySettings &
  Required<Pick<FactorOptions, "pivotThreshold" | "perturbation" | "memoryLimit">>;

export const VECTORS = ["rowScale", "columnScale", "shift"] as const;
const FIXED = ["precision", "symmetric", "threads"] as const;
const OPTIONS = [...FIXED, ...VECTORS, "pivotThreshold", "perturbation", "memoryLimit"];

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
  } = options;
  if (typeof symmetric !== "boolean") check.refuse("symmetric", "true or false", symmetric);
  for (const name of VECTORS) if (options[name] !== undefined) checkVector(name, options[name], size);
  const settings = {
    precision: check.choice("precision", precision, ["double", "single"]),
    symmetric,
    threads: check.integer("threads", threads, 1),
    pivotThreshold: check.number("pivotThreshold", pivotThreshold, "a number from 0 to 1", isFraction),
    perturbation: check.number("perturbation", perturbation, "a number from 0 to 1", isFraction),
    memoryLimit: check.number("memoryLimit", memoryLimit, "a number of bytes above 0", (bytes) => bytes > 0),
  };
  for (const name of FIXED) {
    if (earlier !== undefined && settings[name] !== earlier[name]) {
      check.refuse(name, `${earlier[name]}, as in the first factorization`, settings[name]);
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
