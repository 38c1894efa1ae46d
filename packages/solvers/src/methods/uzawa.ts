// The augmented Uzawa method (Awanou and Lai, 2005):
//   (G + BQ⁻¹Bᵀ/γ) x = f − BQ⁻¹g/γ − By,   y ← y + Q⁻¹(Bᵀx + g)/ρ.
// A step of SPAL with ω = γ gives that x and moves y by Q⁻¹(Bᵀx + g)/γ, so Uzawa is SPAL with the move of y
// stretched by γ/ρ. The matrix BQ⁻¹Bᵀ, which one dense column of B would fill, is never formed.
import type { Iteration } from "@spal/core";
import type { SplitControl } from "../control/control";

export function iterateUzawa(iteration: Iteration, control: SplitControl, gammaOverRho: number): void {
  while (control.continues()) {
    const step = control.psi.solve(control.task()); // d = M⁻¹r
    const dy = iteration.d.view().subarray(control.splitting.n);
    for (let i = 0; i < dy.length; i++) dy[i] *= gammaOverRho;
    iteration.correct(step.steps); // z ← z − d,  r = Kz − b
    control.review(step);
  }
}
