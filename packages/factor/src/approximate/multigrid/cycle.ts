// A V-cycle with one step of incomplete LU before and after each coarse correction. It reads each level's matrix
// twice and its factors twice.
import { IncompleteFactors } from "../incomplete/factors";
import type { LaneSolver } from "../inverse";
import type { Workspace } from "../module";
import { multiply, type SingleMatrix } from "../single/matrix";
import { errorsLeft } from "../trial";
import { type Coarsening, coarsen, type Grid, type Weight } from "./coarsen";
import { coarsestSolver } from "./coarsest";

/** The default for the most rows of a level that is solved exactly. */
export const COARSEST_SIZE = 1500;

/**
 * The full weight of the prolongator's smoothing suits a diffusion, but under strong convection it can make a coarse
 * matrix indefinite. If it does, each level takes the first of these weights with which its cycle is sound.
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

/** A level with its smoother. */
interface Level {
  readonly grid: Grid;
  readonly smoother: IncompleteFactors;
}

/** Builds the levels from a grid down, in the memory of `owner`. */
type Builder = (owner: Workspace, grid: Grid) => LaneSolver | undefined;

/** The cycle of a level for one weight, or nothing if it does not reduce random errors. */
function soundCycle(owner: Workspace, { grid, smoother }: Level, weight: Weight, build: Builder) {
  return owner.attempt((part): LaneSolver | undefined => {
    const next = coarsen(part, grid, weight);
    if (next === undefined) return smoother;
    const below = build(part, next.coarse);
    if (below === undefined) return undefined;
    const cycle = withCoarseCorrection(part, grid.A, smoother, next, below);
    const [first, second] = errorsLeft(part, grid.A, cycle, 2);
    return first <= TRANSIENT && second <= NEUTRAL * first + NOISE ? cycle : undefined;
  });
}

/** Builds the levels from `finest` down, for vectors that use `copies` lanes. Where none helps, the smoother is all. */
export function vCycle(owner: Workspace, finest: Grid, copies: number, coarsestSize: number): LaneSolver {
  const exactOr =
    <Result>(cycleOf: (part: Workspace, level: Level) => Result) =>
    (part: Workspace, grid: Grid): LaneSolver | Result =>
      (grid.A.rows <= coarsestSize ? coarsestSolver(part, grid.A, copies) : undefined) ??
      cycleOf(part, { grid, smoother: IncompleteFactors.smoother(part, grid.A) });

  /** A coarse level may step back to the first of WEIGHTS. If it needs more caution, the fault lies above it. */
  const bold = (part: Workspace, level: Level): LaneSolver | undefined =>
    soundCycle(part, level, "full", exactOr(bold)) ?? soundCycle(part, level, WEIGHTS[0], exactOr(bold));

  function cautious(part: Workspace, level: Level): LaneSolver {
    for (const weight of WEIGHTS) {
      const cycle = soundCycle(part, level, weight, exactOr(cautious));
      if (cycle !== undefined) return cycle;
    }
    return level.smoother;
  }

  const build = exactOr((part, level) => soundCycle(part, level, "full", exactOr(bold)) ?? cautious(part, level));
  return build(owner, finest);
}
