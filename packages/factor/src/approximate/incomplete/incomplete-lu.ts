import type { SaddleOptions } from "../input";
import { type ApproximateInverse, approximate } from "../inverse";
import { extractBlock } from "../single/extract";
import { createField } from "../single/field";
import { unitScaling } from "../single/scaling";
import type { SparseInput } from "../source";
import { IncompleteFactors } from "./factors";

/** The incomplete LU factorization without fill. */
export function incompleteLuInverse(A: SparseInput, options: SaddleOptions = {}): ApproximateInverse {
  return approximate(A, options, ["multipliers"], (owner, source, n) => {
    const matrix = unitScaling(source, n, options.shift);
    const field = createField(owner, 0, source.rows);
    const factors = owner.withScratch((scratch) =>
      IncompleteFactors.preconditioner(owner, extractBlock(scratch, matrix, { field, by: "node" }), n),
    );
    return { fields: [field], scale: matrix.scale, solve: ([b], [x]) => factors.solve(b, x) };
  });
}
