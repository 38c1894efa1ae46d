// Inexact SPAL (Huang, Dai, Orban and Saunders, 2024, Algorithm 2). With K = M − N and rₖ = Kzₖ − b:
//   zₖ₊₁ = zₖ − Ψ(rₖ),   where ‖rₖ − MΨ(rₖ)‖ ≤ δ‖rₖ‖.
// The solution is a fixed point for every ω, so ω may differ from one step to the next.
import type { Iteration } from "@spal/core";
import { op } from "@spal/kernels";
import type { SplitControl } from "../control/control";

export function iterateInexactSpal(iteration: Iteration, control: SplitControl): void {
  const { r, d } = iteration;
  while (control.continues()) {
    const step = control.psi.solve(control.task()); // d = Ψ(r)
    const s = step.residual; // s = r − Md, if Ψ has it
    iteration.correct(step.steps, s && [op.copy(r, s), control.splitting.addN(r, d)]); // z ← z − d,  r ← s + Nd
    control.review(step);
  }
}
