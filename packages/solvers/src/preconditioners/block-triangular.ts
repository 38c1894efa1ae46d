import type { SaddleSystem, Splitting } from "@spal/core";
import { blockTriangularInverse, checkSmoothVectors, type SmoothVectors } from "@spal/factor";
import { CsrMatrix, check, InputError } from "@spal/kernels";
import { entriesOf } from "./entries";
import type { PreconditionerRecipe } from "./preconditioner";

const SCHUR_APPROXIMATIONS = ["auto", "commutator", "simple", "diagonal", "Q"] as const;

/** `coordinates` and `nearNullSpace` are in the numbering in which the system was given. */
export interface BlockTriangularOptions extends SmoothVectors {
  /**
   * What stands for BᵀG⁻¹B: the least-squares commutator, Bᵀdiag(G)⁻¹B as in the SIMPLE method, the
   * diagonal of that, or a multiple of the splitting's Q, such as a pressure mass matrix. The default, "auto",
   * chooses by a trial. If none of them does well in it, a multigrid cycle for the whole matrix may take their place.
   */
  schur?: (typeof SCHUR_APPROXIMATIONS)[number];
  /** A multigrid level with at most this many rows is factored, not coarsened. Default 1500. */
  coarsestSize?: number;
}

const weightOf = ({ Q }: Splitting): CsrMatrix => (Q instanceof CsrMatrix ? Q : CsrMatrix.fromDiagonal(Q));

/** A caller's vectors in the order of the loaded system. Where the multipliers come last, they may be left out. */
function rearranged(
  name: string,
  vectors: SmoothVectors["coordinates"],
  system: SaddleSystem,
): Float64Array[] | undefined {
  if (vectors === undefined) return undefined;
  const { n, m } = system;
  const order = system.arrangement?.().order;
  const primalFirst = order === undefined || order.every((unknown, i) => i >= n || unknown < n);
  return vectors.map((vector, k) => {
    if (vector.length !== n + m && !(primalFirst && vector.length === n)) {
      const lengths = primalFirst && m > 0 ? `${n} or ${n + m}` : n + m;
      throw new InputError(name, `${name}[${k}] must have length ${lengths}, but has length ${vector.length}.`);
    }
    const result = new Float64Array(n + m);
    for (let i = 0; i < n; i++) result[i] = vector[order?.[i] ?? i];
    return result;
  });
}

const blockTriangularName = (schur: string): string =>
  schur === "monolithic" ? "monolithic multigrid" : `block-triangular (${schur})`;

/** [Ĝ B; 0 Ŝ], with a multigrid cycle for Ĝ⁻¹ and an approximation Ŝ of the Schur complement C + ωQ + BᵀG⁻¹B. */
export function blockTriangularPreconditioner(options: BlockTriangularOptions = {}): PreconditionerRecipe {
  check.keys("options", options, ["schur", "coarsestSize", "coordinates", "nearNullSpace"]);
  const schur = check.choice("schur", options.schur ?? "auto", SCHUR_APPROXIMATIONS);
  const { coarsestSize } = options;
  if (coarsestSize !== undefined) check.integer("coarsestSize", coarsestSize, 1);
  checkSmoothVectors(options);
  return {
    name: blockTriangularName(schur),
    relativeOmega: 1e-8,
    build(splitting) {
      const { system } = splitting.loaded;
      const { K, options: common } = entriesOf(splitting, "block-triangular");
      const inverse = blockTriangularInverse(K, {
        ...common,
        coarsestSize,
        schur: schur === "Q" ? weightOf(splitting) : schur,
        coordinates: rearranged("coordinates", options.coordinates, system),
        nearNullSpace: rearranged("nearNullSpace", options.nearNullSpace, system),
      });
      return { ...inverse, name: blockTriangularName(schur === "auto" ? inverse.schur : schur) };
    },
  };
}
