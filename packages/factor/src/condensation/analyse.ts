// Static condensation. In the systems of optimisation most unknowns are leaves: they hang on a few others, and not on
// each other. Fronts and a greedy ordering cost far more for each than its arithmetic does. So the leaves are eliminated
// by plain loops, and only the Schur complement, which may have leaves of its own, is ordered and factored by fronts.
import { Arena, defaultThreads, type HeapMatrix, heap } from "@spal/kernels/wasm";
import { type Balance, leastDiagonal } from "../scaling/balance";
import { type AnalyseOptions, analyse } from "../symbolic/analyse";
import type { Analysis } from "../symbolic/analysis";
import { Elimination } from "./elimination";
import { findLeaves, type Leaves } from "./leaves";

export interface Condensation {
  readonly leaves: Leaves;
  readonly rest: CondensedAnalysis;
  /** The least scaled diagonal entry of a primal unknown in what is factored by fronts, or 0 if that has none. */
  readonly leastDiagonal: number;
  /** The elimination that the analysis needed. The first factorization takes it over, or frees it. */
  first: Elimination | undefined;
}

/** An analysis whose counts and order cover all unknowns, though only those that are not condensed have fronts. */
export interface CondensedAnalysis extends Omit<Analysis, "tree"> {
  readonly condensed?: Condensation;
}

/** The scaling of the matrix, and the shift that its first factorization is likely to have. */
export type LikelyScaling = Balance & { readonly shift?: Float64Array };

function condense(A: HeapMatrix, scaling: LikelyScaling, leaves: Leaves, options: AnalyseOptions): Condensation {
  const first = new Elimination(
    A,
    leaves,
    { ...scaling, keepsZeros: !options.byValue },
    options.threads ?? defaultThreads(),
  );
  try {
    const rest = analyseCondensed(first.S, first.balance, { ...options, multipliers: leaves.keptMultipliers });
    const primals = leaves.kept - leaves.keptMultipliers;
    const least = rest.condensed?.leastDiagonal ?? (primals && leastDiagonal(first.balance, primals));
    return { leaves, rest, leastDiagonal: least, first };
  } catch (error) {
    first.dispose();
    throw error;
  }
}

/** Like `analyse`, but condenses the leaves where that pays. The result goes to `factorCondensed`. */
export function analyseCondensed(A: HeapMatrix, scaling: LikelyScaling, options: AnalyseOptions): CondensedAnalysis {
  const owner = new Arena();
  let condensed: Condensation | undefined;
  try {
    const leaves = findLeaves(A, scaling.diagonal, options, owner);
    condensed = leaves && condense(A, scaling, leaves, options);
  } finally {
    if (condensed === undefined) owner.dispose();
  }
  return condensed === undefined ? analyse(A, options) : toAnalysis(condensed, owner);
}

function toAnalysis(condensed: Condensation, owner: Arena): CondensedAnalysis {
  const { leaves, rest } = condensed;
  const { count, kept, entries, order } = leaves;
  return {
    size: count + kept,
    ordering: rest.ordering,
    factorEntries: entries + rest.factorEntries,
    flops: (2 * (entries - count) ** 2) / count + rest.flops,
    largestFront: rest.largestFront,
    condensed,
    permutation(): Int32Array {
      const later = rest.permutation();
      const permutation = heap.i32(order, count + kept).slice();
      permutation.set(
        later.map((index) => permutation[count + index]),
        count,
      );
      return permutation;
    },
    dispose(): void {
      condensed.first?.dispose();
      owner.dispose();
      rest.dispose();
    },
  };
}
