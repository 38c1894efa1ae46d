import { incompleteLuInverse } from "@spal/factor";
import { entriesOf } from "./entries";
import type { InnerPreconditioner } from "./preconditioner";

/** The incomplete LU factors of M, without fill and with the multipliers last. */
export function incompleteLuPreconditioner(): InnerPreconditioner {
  return {
    name: "incomplete-lu",
    relativeOmega: 1e-3,
    build(splitting) {
      const { K, options } = entriesOf(splitting, "incomplete-lu");
      return incompleteLuInverse(K, options);
    },
  };
}
