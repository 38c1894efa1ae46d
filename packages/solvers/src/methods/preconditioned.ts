// The default solve without a factor. Ψ is one application of a preconditioner for M, and FGMRES accelerates the outer
// iteration, as it does over a factor that is not accurate enough.
import type { Iteration, ResidentSystem } from "@spal/core";
import {
  type ApproximateInverse,
  blockTriangularInverse,
  estimatePivots,
  incompleteLuInverse,
  type SaddleOptions,
  type StoredMatrix,
  storeMatrix,
} from "@spal/factor";
import { type Operator, VectorSpace } from "@spal/kernels";
import { heap, touchInBackground } from "@spal/kernels/wasm";
import { type Corrector, createCorrector } from "@spal/krylov";
import { accelerate } from "../direct/contract";
import { refine } from "../direct/refine";
import { blockTriangularPreconditioner } from "../preconditioners/block-triangular";
import { incompleteLuPreconditioner } from "../preconditioners/incomplete-lu";
import type { Choices } from "../result";

/** Relative to the diagonal estimate of the Schur complement, which is Q. */
const OMEGA = 1e-8;
/** The restart is as long as a share of the free memory allows, within these bounds. */
const [LEAST_RESTART, MOST_RESTART] = [10, 120];
const MEMORY_SHARE = 0.6;
/** From this many unknowns on, idle workers make ready the memory for the steps that a flow problem takes. */
const LARGE = 50_000;
const EXPECTED_STEPS = 18;
/** Steps are costly here, so refinement is only for a backward error that shows rows which the norm has not seen. */
const UNSOLVED_ROW = 0.1;

/** A built-in preconditioner, made straight from the stored matrix. */
export interface Rung {
  readonly name: string;
  build(K: StoredMatrix, options: SaddleOptions): ApproximateInverse;
}

/** From the fastest on flow problems to the one that assumes least. */
export const preconditionerLadder = (): Rung[] => [
  ...(["commutator", "simple", "diagonal"] as const).map(
    (schur): Rung => ({
      name: blockTriangularPreconditioner({ schur }).name,
      build: (K, options) => blockTriangularInverse(K, { ...options, schur }),
    }),
  ),
  { name: incompleteLuPreconditioner().name, build: incompleteLuInverse },
];

/** The diagonal of N = diag(0, ωQ). */
function shiftFor(K: StoredMatrix, options: { multipliers: number; threads: number }): Float64Array {
  const n = K.size - options.multipliers;
  const shift = estimatePivots(K, options).fill(0, 0, n);
  for (let i = n; i < K.size; i++) shift[i] *= OMEGA;
  return shift;
}

export class PreconditionedIteration {
  readonly recipe: Rung;
  private readonly resident: ResidentSystem;
  /** It serves the resident system's products for as long as this iteration lasts. */
  private readonly K: StoredMatrix;
  private readonly P: ApproximateInverse;
  /** For the Krylov basis, so that it can make room for a factor. */
  private readonly space: VectorSpace;
  private fgmres: Corrector | undefined;

  constructor(resident: ResidentSystem, recipe: Rung) {
    const { system, space } = resident;
    const { threads } = space;
    const options = { multipliers: system.m, threads };
    // The copy of K for a factor that did not fit makes room first.
    resident.useProducts(undefined);
    this.space = new VectorSpace(space.size, { threads });
    let K: StoredMatrix | undefined;
    try {
      K = storeMatrix(system.grid, options);
      this.P = recipe.build(K, { ...options, shift: shiftFor(K, options) });
    } catch (error) {
      K?.dispose();
      this.space.dispose();
      throw error;
    }
    resident.useProducts(K);
    this.K = K;
    this.recipe = recipe;
    this.resident = resident;
    // This thread clears each new vector itself, so the others take the later half.
    const expected = EXPECTED_STEPS * this.bytesPerStep;
    if (space.size >= LARGE) touchInBackground(threads, expected / 2, expected);
  }

  get choices(): Choices {
    return {
      omega: OMEGA,
      Q: "equilibrated",
      inner: "preconditioner",
      preconditioner: this.recipe.name,
      accelerated: true,
    };
  }

  /** Iterates for as long as that promises to finish within `budget` steps. */
  iterate(iteration: Iteration, budget: number): void {
    const { space, K, P } = this;
    const affordable = Math.floor((MEMORY_SHARE * heap.bytesAvailable) / this.bytesPerStep);
    const restart = Math.max(Math.min(affordable, MOST_RESTART), LEAST_RESTART);
    this.fgmres ??= createCorrector("fgmres", space, K, { restart, preconditioner: { bind: () => P } });
    accelerate(iteration, this.fgmres, budget);
    const magnitudes: Operator = { apply: (x, y) => K.applyMagnitudes(x, y) };
    if (iteration.converged) refine(iteration, P, budget, { acceptable: UNSOLVED_ROW, magnitudes });
  }

  dispose(): void {
    this.resident.useProducts(undefined);
    this.K.dispose();
    this.P.dispose();
    this.space.dispose();
  }

  /** A step of FGMRES keeps two vectors. */
  private get bytesPerStep(): number {
    return 16 * this.resident.space.size;
  }
}
