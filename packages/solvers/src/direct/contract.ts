// The outer iteration of the default solve: z ← z − M⁻¹r for as long as that contracts fast, then FGMRES with
// M⁻¹ as its preconditioner, for as long as that promises to finish within a budget of steps.
import { CANCELLED, cancellation, type Iteration } from "@spal/core";
import type { Operator } from "@spal/kernels";
import type { Corrector } from "@spal/krylov";

/** A plain step that leaves more than this fraction of the residual hands over to FGMRES. */
const FAST = 0.03;
/** A step or cycle that changes the residual by less than this fraction has got stuck. */
const STUCK = 0.5;
/** A system with at most SMALL entries is polished unless its residual is below POLISHED. */
const SMALL = 50_000;
const POLISHED = 1e-13;

/**
 * Plain SPAL steps. Returns true if they end with a correction in the null space of K that leaves the residual as
 * it is, as they do on an inconsistent system.
 */
export function contract(iteration: Iteration, inverse: Operator): boolean {
  let nearestToNull = Math.sqrt(CANCELLED);
  for (let step = 1; iteration.running; step++) {
    const { r, d, rNorm } = iteration.task();
    inverse.apply(r, d);
    iteration.correct(1);
    // The first step of a badly scaled or inconsistent system says little about the next.
    if (iteration.norm <= FAST * rNorm || (step === 1 && !iteration.diverged) || !iteration.running) continue;
    const stuck = Math.abs(iteration.norm - rNorm) < STUCK * rNorm;
    const cancelled = stuck ? cancellation(iteration.resident, d) : 1;
    if (cancelled < CANCELLED && !iteration.atRoundingLevel()) return true;
    // The corrections are closing in on a null vector.
    const closing = cancelled < STUCK * nearestToNull;
    nearestToNull = cancelled;
    if (closing) continue;
    if (!(iteration.norm < rNorm)) iteration.returnToBest();
    break;
  }
  return false;
}

/**
 * On a small system, one step beyond the tolerance takes microseconds and gives the full precision that people
 * expect of a direct solver. If it does not help, the run still returns its best iterate.
 */
export function polish(iteration: Iteration, inverse: Operator): void {
  const { converged, monitor, relativeNorm, resident } = iteration;
  if (!converged || monitor.reason !== undefined || relativeNorm <= POLISHED || resident.system.entries > SMALL) return;
  const { r, d } = iteration.task();
  inverse.apply(r, d);
  iteration.correct(1);
  iteration.returnToBest();
}

/** Whether `steps` steps from `first` to `now`, continued at the same rate, reach `target` within the budget. */
function onCourse(first: number, now: number, target: number, steps: number, budget: number): boolean {
  return first * (now / first) ** (budget / steps) <= target;
}

/** Cycles of FGMRES. The rate is judged once a quarter of the budget is spent, since GMRES often starts slowly. */
export function accelerate(iteration: Iteration, fgmres: Corrector, budget: number): void {
  const first = iteration.norm;
  let steps = 0;
  let promising = true;
  while (iteration.running && promising) {
    const task = iteration.task();
    const step = (norm = task.rNorm): boolean => {
      promising = ++steps < budget / 4 || onCourse(first, norm, iteration.target, steps, budget);
      return task.step(norm, true) && promising;
    };
    iteration.correct(fgmres({ ...task, step }).steps);
    promising &&= iteration.norm < STUCK * task.rNorm;
  }
}
