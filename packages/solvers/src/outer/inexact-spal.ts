// Inexact SPAL (Huang, Dai, Orban and Saunders, 2024, Algorithm 2). With r = Kz − b and K = M − N:
//   find d = Ψ(r) with ‖r − Md‖ ≤ δ‖r‖,   z ← z − d.
// It is SPAL itself (Algorithm 1) when Ψ = M⁻¹, and SPALBB (Algorithm 3) when Ψ takes Barzilai-Borwein steps.
import type { BoundInnerSolver, InnerTask, Iteration, Splitting } from "@spal/core";
import { op, type Vector } from "@spal/kernels";
import { ProgressWatch } from "./progress-watch";

/** A norm. It is given the 2-norm where that is known. */
export type Norm = (v: Vector, twoNorm?: number) => number;

export interface InexactSpal {
  readonly splitting: Splitting;
  readonly psi: BoundInnerSolver;
  /** δₖ for outer step k = 0, 1, …. */
  readonly delta: (k: number) => number;
  readonly norm: Norm;
}

/** Iterates until the run ends. Returns how many times Ψ missed its δ. */
export function iterateInexactSpal(iteration: Iteration, { splitting, psi, delta, norm }: InexactSpal): number {
  const { r, d } = iteration;
  const watch = new ProgressWatch(iteration);
  let misses = 0;
  psi.reset?.();
  for (let k = 0; iteration.running; k++) {
    const deltaK = delta(k);
    const rNorm = norm(r, iteration.norm);
    const task: InnerTask = {
      ...iteration.task(),
      delta: watch.tighten(deltaK),
      accuracy: (s, twoNorm) => norm(s, twoNorm) / rNorm,
    };
    const { steps, accuracy, residual: s, breakdown } = psi.solve(task);
    // z ← z − d, and the new residual is r − Kd = s + Nd
    iteration.correct(steps, s && [op.copy(r, s), splitting.addN(r, d)]);
    if (iteration.running && !((accuracy ?? innerResidualNorm(iteration, splitting, norm) / rNorm) <= deltaK)) misses++;
    if (breakdown !== undefined) iteration.stop("breakdown", breakdown);
    watch.review(s !== undefined);
  }
  return misses;
}

/** After a step, s = r − Nd. */
function innerResidualNorm({ space, r, d }: Iteration, splitting: Splitting, norm: Norm): number {
  const s = space.vector();
  space.run(splitting.addN(s, d), op.add(s, r, -1, s));
  const result = norm(s);
  space.release(s);
  return result;
}
