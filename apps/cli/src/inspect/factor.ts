import { analyse, equilibrate, predictMemory, symmetrizingSigns } from "@spal/factor";
import { type CsrMatrix, MemoryError } from "@spal/kernels";
import { copyToHeap, withArena } from "@spal/kernels/wasm";
import type { Split } from "@spal/solvers";

export interface FactorFacts {
  readonly ordering: string;
  /** Whether changing the signs of rows makes the matrix symmetric, which halves the factor. */
  readonly symmetric: boolean;
  readonly entries: number;
  readonly flops: number;
  /** The most memory that the factorization takes at once, by its precision. */
  readonly bytes: { readonly single: number; readonly double: number };
}

function predict(K: CsrMatrix, multipliers: number): FactorFacts {
  return withArena((arena) => {
    const A = copyToHeap(K, arena);
    const symmetric = symmetrizingSigns(A, equilibrate(A).columnScale) !== undefined;
    const analysis = analyse(A, { multipliers });
    try {
      const { ordering, factorEntries, flops, size } = analysis;
      const bytes = (precision: "single" | "double"): number => predictMemory(analysis, { precision, symmetric }, A);
      return {
        ordering,
        symmetric,
        entries: symmetric ? factorEntries : 2 * factorEntries - size,
        flops: symmetric ? flops / 2 : flops,
        bytes: { single: bytes("single"), double: bytes("double") },
      };
    } finally {
      analysis.dispose();
    }
  });
}

/** The factor that the default method would make, or nothing if even the analysis does not fit in memory. */
export function predictFactor(K: CsrMatrix, { primal, multipliers }: Split): FactorFacts | undefined {
  const order = new Int32Array(K.rows);
  order.set(primal);
  order.set(multipliers, primal.length);
  try {
    return predict(K.submatrix(order, order), multipliers.length);
  } catch (error) {
    if (error instanceof MemoryError) return undefined;
    throw error;
  }
}
