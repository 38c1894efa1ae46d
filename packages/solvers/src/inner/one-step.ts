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

/** A request outside the steps of a run. Without a δ it is for one step of Ψ. */
export function sideTask(space: VectorSpace, r: Vector, d: Vector, delta?: number): InnerTask {
  space.run(op.clear(d));
  return {
    r,
    d,
    get rNorm(): number {
      return space.norm(r);
    },
    outerStep: 1,
    stepsLeft: delta === undefined ? 1 : Infinity,
    delta: delta ?? 0,
    step: () => delta !== undefined,
    accuracy: (s) => space.norm(s) / space.norm(r),
  };
}

export function asOperator(psi: Pick<BoundInnerSolver, "solve">, space: VectorSpace): Operator {
  return { apply: (r, d) => void psi.solve(sideTask(space, r, d)) };
}
