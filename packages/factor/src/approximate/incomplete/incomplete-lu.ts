import type { SaddleOptions } from "../input";
import { type ApproximateInverse, approximate } from "../inverse";
import { extractBlock } from "../single/extract";
import { createField } from "../single/field";
import type { Approximable } from "../stored/with-parts";
import { IncompleteFactors } from "./factors";

/** The incomplete LU factorization without fill. */
export function incompleteLuInverse(A: Approximable, options: SaddleOptions = {}): ApproximateInverse {
  return approximate(A, options, ["multipliers"], (owner, matrix) => {
    const { n, size } = matrix.A;
    const field = createField(owner, 0, size);
    const factors = owner.withScratch((scratch) =>
      IncompleteFactors.preconditioner(owner, extractBlock(scratch, matrix, { field, by: "node" }), n),
    );
    return { fields: [field], solve: ([b], [x]) => factors.solve(b, x) };
  });
}
