import type { CsrMatrix } from "@spal/kernels";
import type { HeapMatrix } from "@spal/kernels/wasm";
import type { SaddleOptions } from "../input";
import { type ApproximateInverse, approximate } from "../inverse";
import { extractBlock } from "../single/extract";
import { createField } from "../single/field";
import { scaled, unitScaling } from "../single/scaling";
import { AS_PRECONDITIONER, IncompleteFactors } from "./factors";

/** The incomplete LU factorization without fill. */
export function incompleteLuInverse(A: CsrMatrix | HeapMatrix, options: SaddleOptions = {}): ApproximateInverse {
  return approximate(A, options, ["multipliers"], (owner, source, n) => {
    const matrix = scaled(owner, source, unitScaling(owner, source, n, options.shift));
    const field = createField(owner, 0, source.rows);
    const factors = owner.withScratch(
      (scratch) =>
        new IncompleteFactors(owner, extractBlock(scratch, matrix, { field, by: "node" }), AS_PRECONDITIONER, n),
    );
    return { fields: [field], scale: matrix.rowScale, solve: ([b], [x]) => factors.solve(b, x) };
  });
}
