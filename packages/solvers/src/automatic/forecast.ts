// The times of a factor and of multigrid iteration, forecast from counts. No clock is read and the threads are not
// counted, so the same input always gets the same method. Times are rough nanoseconds on two cores of a server; only
// their ratios matter.
import type { Analysis } from "@spal/factor";
import { backendFor } from "../factors/factorizer";
import type { FactorizationOptions } from "../options";
import type { Sample } from "./sample";

/** Nanoseconds for each nonzero entry of K, and for each unknown. */
const TIME = {
  /** Scaling, the ordering and the assembly tree. */
  analysis: { entry: 20, unknown: 1600 },
  /** The multigrid hierarchies, and the trial of Schur approximations. */
  preconditioner: { entry: 50, unknown: 1200 },
  /** A cycle, a product, and orthogonalisation against some 30 vectors. */
  step: { entry: 2, unknown: 70 },
} as const;
/** Up to this, a factor is worth its time in any case: it gives an estimate of the error. */
const PRECONDITIONER_START = 3e7;
/** An operation of the factorization in WebAssembly, in single precision. */
const OPERATION = 0.01;
/** An entry of the factor: its assembly, and reading it in a few solves. */
const FACTOR_ENTRY = 6;
/** What flow and elasticity problems with finite elements take. */
const USUAL_STEPS = 40;
/** Rows this short come from difference stencils or elements of the lowest order, which suit aggregation best. */
const STENCIL = { mostPerRow: 12, steps: 20 } as const;

/** Nested dissection of a solid mesh takes s³ times a constant (George, 1973). On real meshes it is from 0.5 to 5. */
const FLOPS_PER_CUBE = 2;
/** Its factor has this many times flops^⅔ entries in L. */
const ENTRIES_PER_POWER = 1.5;
/** Beyond the factor's own entries: the unfinished fronts and the indices. */
const MEMORY_OVERHEAD = 1.5;

type Size = Pick<Analysis, "flops" | "factorEntries">;

export function sizeFromSeparator(separator: number): Size {
  const flops = FLOPS_PER_CUBE * separator ** 3;
  return { flops, factorEntries: ENTRIES_PER_POWER * flops ** (2 / 3) };
}

const timeOf = (part: keyof typeof TIME, { entries, size }: Sample): number =>
  TIME[part].entry * entries + TIME[part].unknown * size;

/** What a factor is expected to cost. */
export interface FactorForecast {
  /** Its time, as a number of preconditioned steps. */
  readonly steps: number;
  /** In single precision. */
  readonly bytes: number;
  /** Whether it rests on the analysis. Otherwise it rests on a separator, and includes the time of the analysis. */
  readonly analysed: boolean;
}

export function forecastFactor(
  K: Sample,
  { flops, factorEntries }: Size,
  analysed: boolean,
  options: FactorizationOptions,
): FactorForecast {
  const triangles = K.symmetric ? 1 : 2;
  const operations = (triangles * flops) / 2;
  const backend = backendFor(options, operations);
  const arithmetic = (OPERATION * operations) / (backend === "wasm" ? 1 : backend.speedup);
  const time = arithmetic + FACTOR_ENTRY * triangles * factorEntries + (analysed ? 0 : timeOf("analysis", K));
  return { steps: time / timeOf("step", K), bytes: MEMORY_OVERHEAD * 4 * triangles * factorEntries, analysed };
}

/** The time of an iteration that goes as usual, with its set-up, as a number of steps. */
export function forecastIteration(K: Sample): number {
  const steps = K.entries <= STENCIL.mostPerRow * K.size ? STENCIL.steps : USUAL_STEPS;
  return steps + (PRECONDITIONER_START + timeOf("preconditioner", K)) / timeOf("step", K);
}
