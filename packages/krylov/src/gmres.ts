// GMRES(k) of Saad and Schultz (1986): d minimises ‖r − Ad‖ over P·span{r, APr, …, (AP)ᵏ⁻¹r}.
// The preconditioner P acts on the right, so the residual that is minimised is the true one.
// The flexible variant (Saad, 1993) keeps each Pvⱼ, and so allows a P that changes from step to step.
// Storage: k + 1 vectors, one more with a preconditioner, and k more when flexible.
import { Basis, op } from "@spal/kernels";
import { Arnoldi } from "./arnoldi";
import type { Corrector, KrylovSetting } from "./corrector";
import { HessenbergLeastSquares } from "./hessenberg";

export function gmresCorrector(setting: KrylovSetting, restart: number, flexible = false): Corrector {
  const { space, A, preconditioner: P } = setting;
  const cycle = Math.max(Math.min(restart, space.sumOverPeers(space.size)), 1);
  const arnoldi = new Arnoldi(space, cycle + 1);
  const V = arnoldi.stored;
  const Z = new Basis(space, cycle);
  const leastSquares = new HessenbergLeastSquares();

  return (task) => {
    arnoldi.start(task.r, task.rNorm);
    leastSquares.start(task.rNorm);
    let steps = 0;
    let breakdown: string | undefined;
    for (let going = true; going && steps < cycle; steps++) {
      const j = steps;
      const z = P ? Z.at(flexible ? j : 0) : V.at(j);
      // w = APvⱼ, orthogonalised against v₀ … vⱼ
      const { h, below } = arnoldi.extend(j, [P ? op.product(z, P, V.at(j)) : [], op.product(V.at(j + 1), A, z)]);
      const independent = leastSquares.append(h, below);
      if (!Number.isFinite(below)) breakdown = "A product was not finite; check the operator and the preconditioner.";
      going = task.step(leastSquares.residual, true) && independent && below > 0;
    }

    // d = PVy, or Zy when flexible
    const count = leastSquares.columns;
    const y = leastSquares.solve();
    for (let j = 0; j < count; j++) y[j] /= arnoldi.length[j];
    if (P === undefined || flexible) space.run((P ? Z : V).addCombination(task.d, y, count));
    else space.run(op.clear(Z.at(0)), V.addCombination(Z.at(0), y, count), op.product(task.d, P, Z.at(0)));
    return { steps, breakdown };
  };
}
