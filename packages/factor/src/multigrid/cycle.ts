// A V-cycle with one step of incomplete LU before and after each coarse correction. It reads each level's matrix
// twice and its factors twice.

import { type Float32Matrix, multiply, type Workspace } from "@spal/kernels/wasm";
import { IncompleteFactors } from "../incomplete-lu/factors";
import { errorsLeft, type Preconditioner } from "../preconditioner/preconditioner";
import { type Aggregates, type Coarsening, coarsen, type Damping, type Level } from "./coarsen";
import { coarsestSolver } from "./coarsest";
import { redundant } from "./redundant";
import { CONTRACTION, LARGE_TRANSIENT, MOST_GATHERED, NEUTRAL, NOISE, THIN_ROWS, TRANSIENT, WEIGHTS } from "./tuning";

export interface Cycle extends Preconditioner {
  /** Those of each level that is coarsened. */
  readonly aggregates?: readonly Aggregates[];
}

/** x += P·(RAP)⁻¹·R(b − Ax), with `below` for the inverse. */
export function coarseCorrection(
  owner: Workspace,
  A: Float32Matrix,
  { P, R }: Pick<Coarsening, "P" | "R">,
  below: Preconditioner,
): (b: number, x: number) => void {
  const [r, coarseB, coarseX] = [A.rows, R.rows, R.rows].map((nodes) => owner.lanes(nodes));
  return (b, x) => {
    multiply(owner, r, b, -1, A, x);
    multiply(owner, coarseB, 0, 1, R, r);
    below.solve(coarseB, coarseX);
    multiply(owner, x, x, 1, P, coarseX);
  };
}

/** Whether a cycle reduces random errors. */
function isSound(work: Workspace, A: Float32Matrix, cycle: Preconditioner): boolean {
  const [first, second] = errorsLeft(work, A, cycle, 2);
  return (
    (first <= TRANSIENT && second <= NEUTRAL * first + NOISE) ||
    (first <= LARGE_TRANSIENT && second <= CONTRACTION * first)
  );
}

function cycleOf(owner: Workspace, { level: { A }, smoother }: SmoothedLevel, next: Coarsening, below: Cycle): Cycle {
  const correct = coarseCorrection(owner, A, next, below);
  const r = owner.lanes(A.rows);
  return {
    aggregates: [next.aggregates, ...(below.aggregates ?? [])],
    solve(b: number, x: number): void {
      smoother.solve(b, x);
      correct(b, x);
      // x += (LU)⁻¹(b − Ax)
      multiply(owner, r, b, -1, A, x);
      smoother.correct(r, x);
    },
  };
}

/** A level with its smoother. */
interface SmoothedLevel {
  readonly level: Level;
  readonly smoother: IncompleteFactors;
}

/** Builds the levels from a level down, in the memory of `owner`. */
type Builder = (owner: Workspace, level: Level) => Cycle | undefined;

/**
 * A level that leaves each process only a few rows would be mostly boundary, so it goes whole to every process. Large
 * aggregates stay where they are, since the cycle on point blocks takes them over.
 */
function buildCoarse(owner: Workspace, level: Level, build: Builder): Cycle | undefined {
  const { A, aggregation } = level;
  const isThin = () => owner.sum(A.rows) <= Math.min(THIN_ROWS * owner.sum(1), MOST_GATHERED);
  if (!A.ghosts || aggregation !== undefined || !isThin()) return build(owner, level);
  const smooth = A.ghosts.algebra.gathering(owner, A.rows, 4).gather(level.smooth);
  return redundant(owner, A, A.ghosts, (alone, whole) => build(alone, { A: whole, smooth }));
}

/** The cycle of a level for one weight, or nothing if it does not reduce random errors. */
function soundCycle(owner: Workspace, { level, smoother }: SmoothedLevel, weight: Damping, build: Builder) {
  return owner.attempt((part): Cycle | undefined => {
    const next = coarsen(part, level, weight);
    if (next === undefined) return smoother;
    const below = buildCoarse(part, next.coarse, build);
    if (below === undefined) return undefined;
    const cycle = cycleOf(part, { level, smoother }, next, below);
    return isSound(part, level.A, cycle) ? cycle : undefined;
  });
}

/** Builds the levels from `finest` down, for vectors that use `copies` lanes. Where none helps, the smoother is all. */
export function vCycle(owner: Workspace, finest: Level, copies: number, coarsestSize: number): Cycle {
  const exactOr =
    <Result>(build: (part: Workspace, smoothed: SmoothedLevel) => Result) =>
    (part: Workspace, level: Level): Cycle | Result =>
      (part.sum(level.A.rows) <= coarsestSize ? coarsestSolver(part, level.A, copies) : undefined) ??
      build(part, { level, smoother: IncompleteFactors.smoother(part, level.A) });

  /** A coarse level may step back to the first of WEIGHTS. If it needs more caution, the fault lies above it. */
  const bold = (part: Workspace, smoothed: SmoothedLevel): Cycle | undefined =>
    soundCycle(part, smoothed, "full", exactOr(bold)) ?? soundCycle(part, smoothed, WEIGHTS[0], exactOr(bold));

  function cautious(part: Workspace, smoothed: SmoothedLevel): Cycle {
    for (const weight of WEIGHTS) {
      const cycle = soundCycle(part, smoothed, weight, exactOr(cautious));
      if (cycle !== undefined) return cycle;
    }
    return smoothed.smoother;
  }

  const build = exactOr(
    (part, smoothed) => soundCycle(part, smoothed, "full", exactOr(bold)) ?? cautious(part, smoothed),
  );
  return build(owner, finest);
}
