// SPAL (Huang, Dai, Orban and Saunders, 2024, Algorithm 1). With K = M − N and N = diag(0, ωQ), its step
//   M zₖ₊₁ = (f, ωQyₖ + g)   is   zₖ₊₁ = zₖ − M⁻¹(Kzₖ − b).
// In the second form each step also removes the rounding errors of the one before. The paper's A and ℓ are K and b.
import type { Iteration } from "@spal/core";
import type { Control } from "../control/control";

export function iterateSpal(iteration: Iteration, control: Control): void {
  while (control.continues()) {
    const step = control.psi.solve(control.task()); // d = M⁻¹r
    iteration.correct(step.steps); // z ← z − d,  r = Kz − b
    control.review(step);
  }
}
