// A V-cycle with one step of incomplete LU before and after each coarse correction. It reads each level's matrix
// twice and its factors twice.
import { AS_SMOOTHER, IncompleteFactors } from "../incomplete/factors";
import type { LaneSolver } from "../inverse";
import type { Workspace } from "../module";
import { multiply, type SingleMatrix } from "../single/matrix";
import { errorsLeft } from "../trial";
import { type Coarsening, coarsen, type Grid } from "./coarsen";
import { coarsestSolver } from "./coarsest";

/** The default for the most rows of a level that is solved exactly. */
export const COARSEST_SIZE = 1500;

/**
 * The weights of the prolongator's smoothing. The first suits a diffusion, but under strong convection it can
 * make the coarse matrix indefinite. Each level takes the first with which its cycle reduces random errors.
 */
const WEIGHTS = [1.2, 0.6];
/** The most that a sound cycle enlarges an error: in its first step, and in the next. A singular matrix keeps some. */
const [TRANSIENT, NEUTRAL] = [2, 1.1];
/** An error below this is the rounding of single precision. */
const NOISE = 1e-4;

function withCoarseCorrection(
  owner: Workspace,
  A: SingleMatrix,
  smoother: IncompleteFactors,
  { P, R }: Coarsening,
  below: LaneSolver,
): LaneSolver {
  const [r, coarseB, coarseX] = [A.rows, R.rows, R.rows].map((nodes) => owner.lanes(nodes));
  return {
    solve(b: number, x: number): void {
      smoother.solve(b, x);
      // x += P·(RAP)⁻¹·R(b − Ax)
      multiply(owner, r, b, -1, A, x);
      multiply(owner, coarseB, 0, 1, R, r);
      below.solve(coarseB, coarseX);
      multiply(owner, x, x, 1, P, coarseX);
      // x += (LU)⁻¹(b − Ax)
      multiply(owner, r, b, -1, A, x);
      smoother.correct(r, x);
    },
  };
}

/** Builds the levels from `grid` down, for vectors that use `copies` lanes. Where none helps, the smoother is all. */
export function vCycle(owner: Workspace, grid: Grid, copies: number, coarsestSize: number): LaneSolver {
  const { A } = grid;
  const exact = A.rows <= coarsestSize ? coarsestSolver(owner, A, copies) : undefined;
  if (exact !== undefined) return exact;
  const smoother = new IncompleteFactors(owner, A, AS_SMOOTHER);
  for (const weight of WEIGHTS) {
    const sound = owner.attempt((part) => {
      const next = coarsen(part, grid, weight);
      if (next === undefined) return smoother;
      const cycle = withCoarseCorrection(part, A, smoother, next, vCycle(part, next.coarse, copies, coarsestSize));
      const [first, second] = errorsLeft(part, A, cycle, 2);
      return first <= TRANSIENT && second <= NEUTRAL * first + NOISE ? cycle : undefined;
    });
    if (sound !== undefined) return sound;
  }
  return smoother;
}
