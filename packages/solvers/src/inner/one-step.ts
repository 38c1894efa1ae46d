// A preconditioner as Ψ, and Ψ as a preconditioner.
import type { BoundInnerSolver, InnerTask, Splitting } from "@spal/core";
import { type Operator, op, type Vector, type VectorSpace } from "@spal/kernels";
import type { PreconditionerRecipe } from "../preconditioners/preconditioner";

/** Ψ(r) = Pr. */
export function appliedOnce(P: Operator): BoundInnerSolver {
  return {
    solve({ r, d }) {
      P.apply(r, d);
      return { steps: 1 };
    },
  };
}

/** The same for the P of a recipe, with the name that P gives itself. It takes over the splitting. */
export function buildFor(
  splitting: Splitting,
  recipe: Pick<PreconditionerRecipe, "build">,
): BoundInnerSolver & { readonly name?: string } {
  try {
    const P = recipe.build(splitting);
    const dispose = (): void => {
      P.dispose?.();
      splitting.dispose();
    };
    return { ...appliedOnce(P), name: P.name, dispose };
  } catch (error) {
    splitting.dispose();
    throw error;
  }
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
