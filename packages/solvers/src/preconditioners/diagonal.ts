import { estimatePivots } from "@spal/factor";
import { fusedOperator, op } from "@spal/kernels";
import { entriesOf } from "./entries";
import type { PreconditionerRecipe } from "./preconditioner";

/** Divides by the diagonals of G and of C + ωQ + Bᵀdiag(G)⁻¹B. It undoes a bad scaling, for one vector of storage. */
export function diagonalPreconditioner(): PreconditionerRecipe {
  return {
    name: "diagonal",
    definite: true,
    build(splitting) {
      const { space } = splitting;
      const { K, options } = entriesOf(splitting, "diagonal");
      const inverse = space.vector().set(estimatePivots(K, options).map((pivot) => 1 / pivot));
      return { ...fusedOperator(space, (x, y) => op.multiply(y, inverse, x)), dispose: () => space.release(inverse) };
    },
  };
}
