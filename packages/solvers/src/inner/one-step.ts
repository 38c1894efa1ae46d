// A preconditioner as Ψ, and Ψ as a preconditioner.
import type { BoundInnerSolver, InnerSolver, InnerTask } from "@spal/core";
import { type Operator, op, type Vector, type VectorSpace } from "@spal/kernels";
import type { PreconditionerRecipe } from "../preconditioners/preconditioner";

/** Ψ(r) = Pr. */
export function appliedOnce(name: string, recipe: Pick<PreconditionerRecipe, "build">): InnerSolver {
  return {
    name,
    bind(splitting) {
      const P = recipe.build(splitting);
      return {
        solve({ r, d }) {
          P.apply(r, d);
          return { steps: 1 };
        },
        dispose: () => P.dispose?.(),
      };
    },
  };
}

/** A request for one step of Ψ, which is no step of the run. */
export function oneStep(space: VectorSpace, r: Vector, d: Vector): InnerTask {
  return {
    r,
    d,
    get rNorm(): number {
      return space.norm(r);
    },
    outerStep: 1,
    stepsLeft: 1,
    delta: 0,
    step: () => false,
    accuracy: (s) => space.norm(s) / space.norm(r),
  };
}

export function asOperator(psi: Pick<BoundInnerSolver, "solve">, space: VectorSpace): Operator {
  return {
    apply(r, d): void {
      space.run(op.clear(d));
      psi.solve(oneStep(space, r, d));
    },
  };
}
