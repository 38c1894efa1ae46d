import { incompleteLuInverse } from "@spal/factor";
import { entriesOf } from "./entries";
import type { PreconditionerRecipe } from "./preconditioner";

/** The incomplete LU factors of M, without fill and with the multipliers last. */
export function incompleteLuPreconditioner(): PreconditionerRecipe {
  return {
    name: "incomplete-lu",
    // Under a much smaller ω, the dropped fill leaves gradient steps a matrix on which they do not converge.
    relativeOmega: 1,
    build(splitting) {
      const { K, options } = entriesOf(splitting, "incomplete-lu");
      return incompleteLuInverse(K, options);
    },
  };
}
