import { createField, extractBlock } from "@spal/kernels/wasm";
import type { Approximable, SaddleOptions } from "../preconditioner/input";
import { type ApproximateInverse, approximate } from "../preconditioner/inverse";
import { IncompleteFactors } from "./factors";

/** The incomplete LU factorization without fill. */
export function incompleteLuInverse(A: Approximable, options: SaddleOptions = {}): ApproximateInverse {
  return approximate(A, options, ["multipliers"], (owner, matrix) => {
    const { n, size } = matrix.A;
    const field = createField(owner, 0, size);
    const factors = owner.withScratch((scratch) =>
      IncompleteFactors.preconditioner(owner, extractBlock(scratch, matrix, { field, by: "node" }), n),
    );
    return { fields: [field], preconditioner: factors };
  });
}
