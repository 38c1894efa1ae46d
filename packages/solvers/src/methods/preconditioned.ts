// The default solve without a factor. Ψ is one application of a preconditioner for M, and FGMRES accelerates the outer
// iteration, as it does over a factor that is not accurate enough.
import { type Iteration, type ResidentSystem, Splitting } from "@spal/core";
import { estimatePivots } from "@spal/factor";
import { VectorSpace } from "@spal/kernels";
import { heap, touchInBackground } from "@spal/kernels/wasm";
import { type Corrector, createCorrector } from "@spal/krylov";
import { hasRowAbove, magnitudesInPlace } from "../direct/backward-error";
import { accelerate } from "../direct/contract";
import { refine } from "../direct/refine";
import { blockTriangularPreconditioner } from "../preconditioners/block-triangular";
import { incompleteLuPreconditioner } from "../preconditioners/incomplete-lu";
import type { BuiltPreconditioner, InnerPreconditioner } from "../preconditioners/preconditioner";
import type { Choices } from "../result";

/** Relative to the diagonal estimate of the Schur complement, which is Q. */
const OMEGA = 1e-8;
/** The restart is as long as a share of the free memory allows, within these bounds. */
const [LEAST_RESTART, MOST_RESTART] = [10, 120];
const MEMORY_SHARE = 0.6;
/** From this many unknowns on, idle workers make ready the memory for the steps that a flow problem takes. */
const LARGE = 50_000;
const EXPECTED_STEPS = 20;
/** Steps are costly here, so refinement is only for a backward error that shows rows which the norm has not seen. */
const UNSOLVED_ROW = 0.1;

/** From the fastest on flow problems to the one that assumes least. */
export const preconditionerLadder = (): InnerPreconditioner[] => [
  blockTriangularPreconditioner(),
  blockTriangularPreconditioner({ schur: "simple" }),
  blockTriangularPreconditioner({ schur: "diagonal" }),
  incompleteLuPreconditioner(),
];

export class PreconditionedIteration {
  readonly recipe: InnerPreconditioner;
  private readonly resident: ResidentSystem;
  private readonly P: BuiltPreconditioner;
  /** For the Krylov basis, so that it can make room for a factor. */
  private readonly space: VectorSpace;
  private fgmres: Corrector | undefined;

  constructor(resident: ResidentSystem, recipe: InnerPreconditioner) {
    const { system, space } = resident;
    const { threads } = space;
    if (space.size >= LARGE) touchInBackground(threads, 0, 10 * system.entries + EXPECTED_STEPS * 16 * space.size);
    void resident.K;
    const Q = estimatePivots(system.grid, { multipliers: system.m, threads }).subarray(system.n);
    const splitting = new Splitting(resident, OMEGA, Q);
    try {
      this.P = recipe.build(splitting);
    } finally {
      splitting.dispose();
    }
    this.recipe = recipe;
    this.resident = resident;
    this.space = new VectorSpace(space.size, { threads });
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
    const { space, resident, P } = this;
    const affordable = Math.floor((MEMORY_SHARE * heap.bytesAvailable) / this.bytesPerStep);
    const restart = Math.max(Math.min(affordable, MOST_RESTART), LEAST_RESTART);
    this.fgmres ??= createCorrector("fgmres", space, resident.K, { restart, preconditioner: { bind: () => P } });
    accelerate(iteration, this.fgmres, budget);
    if (iteration.converged && hasRowAbove(iteration, UNSOLVED_ROW)) refine(iteration, P, budget, magnitudesInPlace(0));
  }

  dispose(): void {
    this.P.dispose?.();
    this.space.dispose();
  }

  /** A step of FGMRES keeps two vectors. */
  private get bytesPerStep(): number {
    return 16 * this.resident.space.size;
  }
}
