// Inexact SPAL (Huang, Dai, Orban and Saunders, 2024, Algorithm 2). With r = Kz − b and K = M − N:
//   find d = Ψ(r) with ‖r − Md‖ ≤ δ‖r‖,   z ← z − d.
// It is SPAL itself (Algorithm 1) when Ψ = M⁻¹, and SPALBB (Algorithm 3) when Ψ takes Barzilai-Borwein steps.
// The solution is a fixed point for every ω, so ω may differ from one step to the next.
import type { InnerTask, Iteration } from "@spal/core";
import { op } from "@spal/kernels";
import { AdaptiveDelta } from "./adaptive-delta";
import { AdaptiveOmega } from "./adaptive-omega";
import type { Binding, Bound } from "./binding";
import { checkReport } from "./inner-report";
import { ProgressWatch } from "./progress-watch";
import { measureStep } from "./step-balance";

export interface InexactSpal {
  readonly binding: Binding;
  readonly omega: number | AdaptiveOmega;
  /** A function gives δₖ for outer step k = 0, 1, …. */
  readonly delta: ((k: number) => number) | AdaptiveDelta;
}

export interface InexactRun {
  /** How many times Ψ missed its δ. */
  readonly misses: number;
  /** The ω and δ of the last step. */
  readonly omega: number;
  readonly delta: number;
}

/** Iterates until the run ends, which takes at least one step. */
export function iterateInexactSpal(iteration: Iteration, { binding, omega, delta }: InexactSpal): InexactRun {
  const { resident, r, d } = iteration;
  const adaptiveOmega = omega instanceof AdaptiveOmega ? omega : undefined;
  const adaptiveDelta = delta instanceof AdaptiveDelta ? delta : undefined;
  const bind = (): Bound => binding.at(resident, typeof omega === "number" ? omega : omega.value);
  let watch = start();
  let misses = 0;

  function start(): ProgressWatch {
    const { psi } = bind();
    psi.reset?.();
    // Without a preconditioner, N unknowns take some multiple of √N steps. Under a fixed ω, the residual of a healthy
    // run can spend a good part of those above an early low.
    const { space } = iteration;
    const slow = typeof omega === "number" && psi.followsOmega;
    return new ProgressWatch(iteration, startAgain, slow ? 50 * Math.sqrt(space.sumOverPeers(space.size)) : 0);
  }

  function startAgain(): boolean {
    if (!(iteration.running && adaptiveOmega?.cut())) return false;
    watch = start();
    return true;
  }

  for (let k = 0; ; k++) {
    const bound = bind();
    const { splitting, psi, norm } = bound;
    const [omegaK, deltaK] = [splitting.omega, typeof delta === "function" ? delta(k) : delta.value];
    const rNorm = norm(r, iteration.norm);
    const request = iteration.task();
    const task: InnerTask = {
      ...(adaptiveOmega?.limit(request) ?? request),
      delta: watch.tighten(deltaK),
      accuracy: (s, twoNorm) => norm(s, twoNorm) / rNorm,
    };
    const report = checkReport(psi.solve(task));
    const { steps, accuracy, residual: s, breakdown } = report;
    const balance = (adaptiveOmega ?? adaptiveDelta) && measureStep(splitting, task, report);
    // z ← z − d, and the new residual is r − Kd = s + Nd
    iteration.correct(steps, s && [op.copy(r, s), splitting.addN(r, d)]);

    if (iteration.running) {
      const reached = accuracy ?? innerResidualNorm(iteration, bound) / rNorm;
      if (!(reached <= deltaK)) misses++;
      if (balance) adaptiveDelta?.review(balance, deltaK, reached);
    }
    const failed = breakdown !== undefined || adaptiveOmega?.diverging;
    if (!(failed && startAgain())) {
      if (breakdown !== undefined) iteration.stop("breakdown", breakdown);
      if (balance) adaptiveOmega?.review(balance);
      watch.review(s !== undefined);
    }
    if (!iteration.running) return { misses, omega: omegaK, delta: deltaK };
  }
}

/** After a step, s = r − Nd. */
function innerResidualNorm({ space, r, d }: Iteration, { splitting, norm }: Bound): number {
  const s = space.vector();
  space.run(splitting.addN(s, d), op.add(s, r, -1, s));
  const result = norm(s);
  space.release(s);
  return result;
}
