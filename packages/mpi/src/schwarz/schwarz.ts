// Restricted additive Schwarz (Cai and Sarkis, 1999) on M:  P = Σₚ R̃ₚᵀ (Rₚ M Rₚᵀ)⁻¹ Rₚ,
// where Rₚ picks the unknowns of rank p and its overlap, and R̃ₚ only its own. A principal submatrix of M has a positive
// definite symmetric part if M has, so each rank's matrix can be factored even where K's would be singular.
import type { Splitting } from "@spal/core";
import { analyse, equilibrate, type Factorization, factor } from "@spal/factor";
import { check, InputError, type Vector, VectorSpace } from "@spal/kernels";
import { copyToHeap, withArena } from "@spal/kernels/wasm";
import { type BuiltPreconditioner, type FactorizationOptions, type InnerSolver, innerGmres } from "@spal/solvers";
import { BlockDistribution } from "../multigrid/distribution";
import { createHalo } from "../rows/halo";
import { RowDistribution } from "../solver/distribution";
import { together } from "../world/together";
import { gatherSubdomain, type Subdomain } from "./subdomain";

export interface SchwarzOptions extends Pick<FactorizationOptions, "memoryLimit"> {
  /** The layers of other ranks' unknowns that each rank factors with its own. Default 2. */
  overlap?: number;
  /** The steps between restarts of the GMRES that it preconditions. Default 100. */
  restart?: number;
}

/** The factors make GMRES about as fast for any ω, so a small one saves outer steps. */
export const SCHWARZ_OMEGA = 1e-5;
export const DEFAULT_OVERLAP = 2;
/** Stands in for a zero on the equilibrated diagonal of G, with which a rank's matrix can be singular. */
const ZERO_DIAGONAL = 1e-8;

function factorSubdomain({ M, multipliers }: Subdomain, threads: number, memoryLimit?: number): Factorization {
  return withArena((arena) => {
    const A = copyToHeap(M, arena);
    const analysis = analyse(A, { multipliers, threads });
    const shift = M.diagonal().map((entry) => (entry === 0 ? ZERO_DIAGONAL : 0));
    try {
      return factor(A, analysis, { ...equilibrate(A), shift, threads, memoryLimit });
    } finally {
      analysis.dispose();
    }
  });
}

const nameFor = (layers: number): string => `schwarz (overlap ${layers})`;

export function additiveSchwarz(
  splitting: Splitting,
  layers: number,
  memoryLimit?: number,
): BuiltPreconditioner & { name: string; dispose(): void } {
  const { loaded, space, n, omega, Q } = splitting;
  const { distribution } = loaded.system;
  if (
    !(
      (distribution instanceof RowDistribution || distribution instanceof BlockDistribution) &&
      Q instanceof Float64Array
    )
  ) {
    throw new InputError("inner", "Schwarz is an inner solver for the solve and prepare of @spal/mpi.");
  }
  const shift = new Float64Array(space.size).map((_, i) => (i < n ? 0 : omega * Q[i - n]));
  const subdomain = gatherSubdomain(distribution.K, shift, layers);
  const { overlap, place } = subdomain;
  const subspace = new VectorSpace(place.length, { threads: 1 });
  let inverse: Factorization | undefined;
  const dispose = (): void => {
    inverse?.dispose();
    subspace.dispose();
  };
  try {
    together(overlap.communicator, () => {
      if (place.length > 0) inverse = factorSubdomain(subdomain, space.threads, memoryLimit);
    });
  } catch (error) {
    dispose();
    throw error;
  }
  const [arrived, work] = [subspace.vector(), subspace.vector()];
  const halo = createHalo(overlap, arrived.address);
  const own = space.size;

  function apply(x: Vector, y: Vector): void {
    halo.start(x.address);
    const [given, foreign, all] = [x.view(), arrived.view(), work.view()];
    for (let i = 0; i < own; i++) all[place[i]] = given[i];
    halo.finish();
    for (let i = own; i < place.length; i++) all[place[i]] = foreign[i - own];
    inverse?.apply(work, work);
    const [solved, result] = [work.view(), y.view()];
    for (let i = 0; i < own; i++) result[i] = solved[place[i]];
  }

  return { name: nameFor(layers), apply, dispose };
}

/** A distributed Ψ: GMRES on M, preconditioned by each rank's sparse factor of its overlapping part of M. */
export function schwarz(options: SchwarzOptions = {}): InnerSolver {
  check.keys("options", options, ["overlap", "restart", "memoryLimit"]);
  const { overlap = DEFAULT_OVERLAP, restart = 100, memoryLimit } = options;
  check.integer("overlap", overlap);
  if (memoryLimit !== undefined) check.positive("memoryLimit", memoryLimit);
  const preconditioner = {
    name: nameFor(overlap),
    relativeOmega: SCHWARZ_OMEGA,
    build: (splitting: Splitting) => additiveSchwarz(splitting, overlap, memoryLimit),
  };
  return innerGmres({ restart, preconditioner });
}
