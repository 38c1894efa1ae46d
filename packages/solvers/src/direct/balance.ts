import { equilibrate, type Scaling, symmetrizingSigns } from "@spal/factor";
import type { HeapMatrix } from "@spal/kernels/wasm";

/** The scaling under which a matrix is factored. The row scales carry the signs that make it symmetric, if any do. */
export interface Balance extends Scaling {
  readonly symmetric: boolean;
}

export function balance(A: HeapMatrix): Balance {
  const { rowScale, columnScale } = equilibrate(A);
  const signs = symmetrizingSigns(A, columnScale);
  if (signs === undefined) return { rowScale, columnScale, symmetric: false };
  for (let i = 0; i < signs.length; i++) signs[i] *= columnScale[i];
  return { rowScale: signs, columnScale, symmetric: true };
}
