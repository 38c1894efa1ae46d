// What the default solve tries across ranks, in order. The driver and its verdicts are those of one process.
import { type LoadedSystem, Splitting } from "@spal/core";
import { blockTriangularInverse, COARSEST_SIZE, estimatePivots } from "@spal/factor";
import type { Vector } from "@spal/kernels";
import { type Attempt, BUDGET, buildFor, TINY_OMEGA } from "@spal/solvers/engine";
import type { BlockDistribution } from "../multigrid/distribution";
import { additiveSchwarz, DEFAULT_OVERLAP, SCHWARZ_OMEGA } from "../schwarz/schwarz";

/** An aggregate stays within a rank, so the coarsest level has a few for each, of up to six unknowns. */
const COARSEST_FOR_EACH_RANK = 24;
/** The steps within which multigrid must promise to finish, with Schwarz to turn to. */
const MULTIGRID_BUDGET = 1000;
/** As small as a factor in double precision can tell from zero. */
const LEAST_OMEGA = 1e-14;

const distributionOf = (loaded: LoadedSystem): BlockDistribution => loaded.system.distribution as BlockDistribution;

function optionsFor(loaded: LoadedSystem): { multipliers: number; threads: number } {
  const { start, end } = distributionOf(loaded).matrix.multipliers;
  return { multipliers: end - start, threads: loaded.space.threads };
}

type Built = { readonly name: string; apply(r: Vector, d: Vector): void; dispose(): void };

/** Ψ is one application of a preconditioner for M, whose Q is the diagonal estimate of the Schur complement. */
function byPreconditioner(omega: number, budget: number, build: (splitting: Splitting) => Built): Attempt {
  let name: string | undefined;
  return {
    suits: () => true,
    bind({ loaded }) {
      const { blocks, matrix } = distributionOf(loaded);
      const pivots = matrix.collect(estimatePivots(blocks, optionsFor(loaded)));
      const built = buildFor(new Splitting(loaded, omega, pivots.subarray(loaded.system.n)), { build });
      name = built.name;
      return built;
    },
    budget: () => budget,
    choices: () => ({ omega, Q: "equilibrated", inner: "preconditioner", preconditioner: name }),
  };
}

/** The block-triangular preconditioner of one process, with every level of its multigrid cycles across the ranks. */
function multigrid({ loaded, omega, Q }: Splitting): Built {
  const distribution = distributionOf(loaded);
  const { size, multipliers } = distribution.matrix;
  const shift = new Float64Array(size);
  shift.set(
    (Q as Float64Array).map((weight) => omega * weight),
    multipliers.start,
  );
  const coarsestSize = Math.max(COARSEST_SIZE, COARSEST_FOR_EACH_RANK * multipliers.ownership.communicator.size);
  const inverse = blockTriangularInverse(distribution.blocks, { ...optionsFor(loaded), shift, coarsestSize });
  return {
    name: `block-triangular (${inverse.schur})`,
    apply: (r, d) => distribution.applyExtended(inverse.apply, r, d, false),
    dispose: inverse.dispose,
  };
}

/** `memoryLimit` bounds each rank's factor under Schwarz. */
export function attempts(memoryLimit: number | undefined): Attempt[] {
  const schwarz = (splitting: Splitting): Built => additiveSchwarz(splitting, DEFAULT_OVERLAP, memoryLimit);
  return [
    byPreconditioner(TINY_OMEGA, MULTIGRID_BUDGET, multigrid),
    // It assumes nothing of a mesh, but takes far more memory, and more steps on more ranks.
    byPreconditioner(SCHWARZ_OMEGA, BUDGET.withoutFactor, schwarz),
    // Tiny entries on the diagonal of G, as in an interior-point method, make Q far larger than the Schur complement.
    byPreconditioner(LEAST_OMEGA, BUDGET.withoutFactor, schwarz),
  ];
}
