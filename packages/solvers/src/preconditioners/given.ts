// A caller's own approximate inverse, which is in the caller's numbering and signs.
import type { Arrangement } from "@spal/core";
import type { Operator, VectorSpace } from "@spal/kernels";
import { bindPreconditioner, type Preconditioner } from "@spal/krylov";
import type { PreconditionerRecipe } from "./preconditioner";

/** If P ≈ A⁻¹ for the caller's A, this is the same for the rearranged one. */
function rearranged(P: Operator, space: VectorSpace, { order, signs }: Arrangement): Operator {
  if (order.every((unknown, i) => unknown === i && signs[i] > 0)) return P;
  const [input, output] = [space.vector(), space.vector()];
  return {
    apply(r, z): void {
      const [from, scattered] = [r.view(), input.view()];
      for (let i = 0; i < order.length; i++) scattered[order[i]] = signs[i] * from[i];
      P.apply(input, output);
      const [result, to] = [output.view(), z.view()];
      for (let i = 0; i < order.length; i++) to[i] = result[order[i]];
    },
  };
}

export function givenPreconditioner(given: Preconditioner): PreconditionerRecipe {
  return {
    name: "given",
    followsOmega: true,
    build({ space, loaded }) {
      const P = bindPreconditioner(space, given);
      const arrangement = loaded.system.arrangement?.();
      const { apply, operation } = arrangement ? rearranged(P, space, arrangement) : P;
      // It stays the caller's to dispose of.
      return { apply: apply.bind(P), operation: operation?.bind(P) };
    },
  };
}
