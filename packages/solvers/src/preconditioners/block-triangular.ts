import type { Splitting } from "@spal/core";
import { blockTriangularInverse } from "@spal/factor";
import { CsrMatrix, check } from "@spal/kernels";
import { entriesOf } from "./entries";
import type { PreconditionerRecipe } from "./preconditioner";

const SCHUR_APPROXIMATIONS = ["commutator", "simple", "diagonal", "Q"] as const;

export interface BlockTriangularOptions {
  /**
   * What stands for BᵀG⁻¹B: the least-squares commutator (the default), Bᵀdiag(G)⁻¹B as in the SIMPLE method, the
   * diagonal of that, or a multiple of the splitting's Q, such as a pressure mass matrix.
   */
  schur?: (typeof SCHUR_APPROXIMATIONS)[number];
  /** A multigrid level with at most this many rows is factored, not coarsened. Default 1500. */
  coarsestSize?: number;
}

const weightOf = ({ Q }: Splitting): CsrMatrix => (Q instanceof CsrMatrix ? Q : CsrMatrix.fromDiagonal(Q));

/** [Ĝ B; 0 Ŝ], with a multigrid cycle for Ĝ⁻¹ and an approximation Ŝ of the Schur complement C + ωQ + BᵀG⁻¹B. */
export function blockTriangularPreconditioner(options: BlockTriangularOptions = {}): PreconditionerRecipe {
  check.keys("options", options, ["schur", "coarsestSize"]);
  const schur = check.choice("schur", options.schur ?? "commutator", SCHUR_APPROXIMATIONS);
  const { coarsestSize } = options;
  if (coarsestSize !== undefined) check.integer("coarsestSize", coarsestSize, 1);
  return {
    name: `block-triangular (${schur})`,
    relativeOmega: 1e-8,
    build(splitting) {
      const { K, options: common } = entriesOf(splitting, "block-triangular");
      return blockTriangularInverse(K, { ...common, coarsestSize, schur: schur === "Q" ? weightOf(splitting) : schur });
    },
  };
}
