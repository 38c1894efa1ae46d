import { type Operation, op, type Vector, type VectorSpace } from "@spal/kernels";
import { largestEntry } from "@spal/kernels/wasm";
import { rowErrors, rowTerms } from "./backward-error";
import { Iteration, type Verdict } from "./iteration";
import type { LoadedSystem } from "./loaded-system";
import { Monitor } from "./monitor";
import type { Settings } from "./options";
import { describeOutcome, type Report } from "./result";
import { isLeastResidual } from "./singularity";
import { unitScale } from "./unit-scale";

/** One right-hand side for a method. The arrays are finite and have the size of the system. */
export interface Run {
  readonly resident: LoadedSystem;
  readonly b: ArrayLike<number>;
  readonly initialGuess?: ArrayLike<number>;
  /** Takes the solution, which otherwise gets a new array. It may be `b`. */
  readonly output?: Float64Array;
  readonly settings: Settings;
  /** The `performance.now()` from which the time limit runs. */
  readonly startedAt: number;
  /** @internal Asked before each step: whether that one may be taken although the time is up. */
  readonly owesStep?: () => boolean;
  /** Whether the method has a test of its own, and should see even a guess that meets the tolerance. */
  readonly refines?: boolean;
  /** Names a row for the caller, whose numbering may differ. */
  readonly nameRow?: (row: number) => string;
}

export interface Outcome extends Omit<Report, "method" | "seconds"> {
  readonly z: Float64Array;
}

/** No z can change the residual in a zero row. Clears b there, so that the rest is solved, and says what was lost. */
function clearEmptyRows(
  space: VectorSpace,
  b: Float64Array,
  rows: readonly number[],
): { lost: number; worstRow: number } {
  const worstRow = rows.reduce((worst, i) => (Math.abs(b[i]) > Math.abs(b[worst]) ? i : worst), rows[0]);
  let lost = 0;
  for (const i of rows) {
    lost = Math.hypot(lost, b[i]);
    b[i] = 0;
  }
  const most = space.maxOverPeers(lost);
  return { lost: most && most * Math.sqrt(space.sumOverPeers((lost / most) ** 2)), worstRow };
}

/** Undoes the scaling of z. Where that overflows or underflows, the iteration is left with what is really returned. */
function extractSolution(iteration: Iteration, scale: number, z: Float64Array): Float64Array {
  const { space, d } = iteration;
  space.run(op.scale(d, 1 / scale, iteration.z));
  z.set(d.view());
  space.run(op.add(d, iteration.z, -scale, d));
  if (space.sumOverPeers(Number(largestEntry(d) !== 0)) > 0) {
    z.set(z.map((entry) => (Number.isFinite(entry) ? entry : 0)));
    iteration.recompute(op.scale(iteration.z.set(z), scale, iteration.z));
    const advice = "The solution is beyond the range of double precision; rescale the system.";
    iteration.stop("breakdown", advice);
    if (!iteration.converged) iteration.verdict &&= { reason: "breakdown", advice };
  }
  return z;
}

/** A row whose residual is above this fraction of its size, and far above the tolerance, has not been solved. */
const UNSOLVED = 1e-4;
const FAR = 1e4;

/** The verdict on a method that stops on ‖r‖ alone, as published. */
function judgeByResidual(iteration: Iteration, converged: boolean): Verdict {
  const { loaded, monitor } = iteration;
  const errors = loaded.system.matrixFree ? undefined : rowErrors(iteration);
  const accuracy = errors && { backwardError: errors.backward() };
  if (!converged) {
    const stuck = ["stagnated", "breakdown"].includes(monitor.reason ?? "stagnated");
    return stuck && isLeastResidual(loaded, iteration.r) ? { ...accuracy, reason: "inconsistent" } : { ...accuracy };
  }
  const level = Math.max(UNSOLVED, Math.min(FAR * monitor.tolerance, 0.1));
  const worst = errors?.bySize(level) ?? 0;
  const warning = `The residual meets the tolerance, but some rows are left unsolved, by up to ${worst.toExponential(1)} of their size. Scale the system, tighten the tolerance, or use the default method.`;
  return { ...accuracy, reason: "converged", warnings: worst > level ? [warning] : [] };
}

/** Terms that are this many times larger than others belong to a penalty. */
const PENALTY = 1e25;

/** Whether `lost` matters beside the median of the rows' terms. Penalty rows, which would swamp ‖b‖, are left out. */
function mattersBesideRows(iteration: Iteration, lost: number): boolean {
  const { system } = iteration.loaded;
  if (lost === 0 || system.matrixFree || system.distribution) return false;
  const sizes = rowTerms(iteration)
    .filter((size) => size > 0 && size < PENALTY * lost)
    .sort();
  return lost > iteration.monitor.tolerance * (sizes[sizes.length >> 1] ?? Infinity);
}

function inCallersOrder({ system }: LoadedSystem, rows: readonly number[]): number[] {
  const order = system.arrangement?.().order;
  return rows.map((row) => order?.[row] ?? row).sort((a, b) => a - b);
}

/** Runs a method on Kz = b. The method iterates while `iteration.running`; everything else is done here. */
export function runMethod(run: Run, method: (iteration: Iteration) => void): Outcome {
  const { resident: loaded, settings, initialGuess, nameRow = (row) => `Row ${row} (counting from 0)` } = run;
  const { space } = loaded;
  const b = space.vector().set(run.b);
  const scale = unitScale(space, b);
  const bNorm = space.norm(b, space.run(op.scale(b, scale, b), op.dot(b, b))[0]);
  const reference = bNorm || 1;
  const allowed = settings.tolerance * reference;
  const { lost, worstRow } = clearEmptyRows(space, b.view(), loaded.emptyRows);
  const target = lost > 0 && lost < allowed ? allowed * Math.sqrt(1 - (lost / allowed) ** 2) : allowed;

  // Zero solves b = 0 exactly, whatever the guess.
  const start = bNorm > 0 ? initialGuess : undefined;
  const setToStart = (z: Vector): Operation => (start ? op.scale(z.set(start), scale, z) : op.clear(z));
  const guess = start && space.vector();
  if (guess !== undefined) space.run(setToStart(guess));
  const monitor = new Monitor(settings, run.startedAt, run.owesStep);
  const iteration = new Iteration(loaded, b, guess, { reference, target }, monitor);
  const firstNorm = iteration.norm;
  try {
    if (run.refines ? bNorm > 0 : iteration.running) method(iteration);
    if (iteration.verdict === undefined && !iteration.converged) {
      iteration.returnToBest();
      // Once z is huge, a recurrence can take for the best what is worse than the start.
      if (!iteration.converged && iteration.norm > firstNorm) iteration.recompute(setToStart(iteration.z));
    }
    const z = extractSolution(iteration, scale, run.output ?? new Float64Array(space.size));
    const residual = Math.hypot(iteration.norm, lost) / reference;
    let verdict = iteration.verdict ?? judgeByResidual(iteration, residual <= settings.tolerance);
    if (lost > allowed || (run.refines && mattersBesideRows(iteration, lost))) {
      const advice = `${nameRow(worstRow)} of the matrix is zero, but its right-hand side is not.`;
      const contradictingRows = loaded.system.distribution ? undefined : [worstRow];
      verdict = { ...verdict, reason: "inconsistent", advice, contradictingRows };
    }
    const { reason = monitor.reason ?? "stagnated", advice = monitor.advice, warnings = [], ...accuracy } = verdict;
    const rows = verdict.contradictingRows && inCallersOrder(loaded, verdict.contradictingRows);
    return {
      z,
      converged: reason === "converged",
      reason,
      message: describeOutcome(reason, monitor.steps, residual, verdict.reason ? verdict.advice : advice, rows),
      residual,
      ...accuracy,
      ...(rows && { contradictingRows: rows }),
      warnings,
      outerIterations: monitor.outerSteps,
      totalIterations: monitor.steps,
      history: new Float64Array(
        lost > 0 ? monitor.history.map((part) => Math.hypot(part, lost / reference)) : monitor.history,
      ),
    };
  } finally {
    iteration.dispose();
  }
}
