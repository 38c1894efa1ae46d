// A V-cycle with one step of incomplete LU before and after each coarse correction. It reads each level's matrix
// twice and its factors twice.

import { type Float32Matrix, multiply, type Workspace } from "@spal/kernels/wasm";
import { IncompleteFactors } from "../incomplete-lu/factors";
import { errorsLeft, type Preconditioner } from "../preconditioner/preconditioner";
import { type Coarsening, coarsen, type Damping, type Level } from "./coarsen";
import { coarsestSolver } from "./coarsest";
import { NEUTRAL, NOISE, TRANSIENT, WEIGHTS } from "./tuning";

function withCoarseCorrection(
  owner: Workspace,
  A: Float32Matrix,
  smoother: IncompleteFactors,
  { P, R }: Coarsening,
  below: Preconditioner,
): Preconditioner {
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
interface SmoothedLevel {
  readonly grid: Level;
  readonly smoother: IncompleteFactors;
}

/** Builds the levels from a grid down, in the memory of `owner`. */
type Builder = (owner: Workspace, grid: Level) => Preconditioner | undefined;

/** The cycle of a level for one weight, or nothing if it does not reduce random errors. */
function soundCycle(owner: Workspace, { grid, smoother }: SmoothedLevel, weight: Damping, build: Builder) {
  return owner.attempt((part): Preconditioner | undefined => {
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
export function vCycle(owner: Workspace, finest: Level, copies: number, coarsestSize: number): Preconditioner {
  const exactOr =
    <Result>(cycleOf: (part: Workspace, level: SmoothedLevel) => Result) =>
    (part: Workspace, grid: Level): Preconditioner | Result =>
      (grid.A.rows <= coarsestSize ? coarsestSolver(part, grid.A, copies) : undefined) ??
      cycleOf(part, { grid, smoother: IncompleteFactors.smoother(part, grid.A) });

  /** A coarse level may step back to the first of WEIGHTS. If it needs more caution, the fault lies above it. */
  const bold = (part: Workspace, level: SmoothedLevel): Preconditioner | undefined =>
    soundCycle(part, level, "full", exactOr(bold)) ?? soundCycle(part, level, WEIGHTS[0], exactOr(bold));

  function cautious(part: Workspace, level: SmoothedLevel): Preconditioner {
    for (const weight of WEIGHTS) {
      const cycle = soundCycle(part, level, weight, exactOr(cautious));
      if (cycle !== undefined) return cycle;
    }
    return level.smoother;
  }

  const build = exactOr((part, level) => soundCycle(part, level, "full", exactOr(bold)) ?? cautious(part, level));
  return build(owner, finest);
}
