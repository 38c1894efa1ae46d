// The block-triangular preconditioner [Ĝ B; 0 Ŝ] for [G B; −Bᵀ C]. With Ĝ = G and Ŝ = S = C + BᵀG⁻¹B, GMRES would end
// in two steps (Murphy, Golub and Wathen, 2000). Here Ĝ⁻¹ is one multigrid cycle.

import { CsrMatrix, check, checkOperator } from "@spal/kernels";
import type { Workspace } from "@spal/kernels/wasm";
import { monolithicCycle } from "../multigrid/monolithic";
import { checkMultigrid, MULTIGRID_OPTIONS, type MultigridOptions } from "../multigrid/multigrid";
import { primalCycle } from "../multigrid/primal-cycle";
import type { Approximable, SaddleOptions } from "../preconditioner/input";
import { type ApproximateInverse, approximate, type OnFields } from "../preconditioner/inverse";
import type { Preconditioner } from "../preconditioner/preconditioner";
import { addB, extractBlocks, type SaddleBlocks } from "./blocks";
import { weightedEstimate } from "./estimates";
import { chooseSchur, namedSchur, type SchurInverse, type SchurName } from "./trial";
import { TOO_SLOW } from "./tuning";

const SCHUR_CHOICES = ["auto", "commutator", "simple", "diagonal"] as const;
type Schur = (typeof SCHUR_CHOICES)[number] | CsrMatrix;

export interface BlockTriangularOptions extends SaddleOptions, MultigridOptions {
  /**
   * What stands for BᵀG⁻¹B: the least-squares commutator, Bᵀdiag(G)⁻¹B as in the SIMPLE method, the diagonal of that,
   * or a multiple of a given matrix. The first two give way to the third where B has dense rows. The default, "auto",
   * chooses by a trial. If none of them does well in it, a multigrid cycle for the whole matrix may take their place.
   */
  schur?: Schur;
}

export interface BlockTriangularInverse extends ApproximateInverse {
  /**
   * What stands for BᵀG⁻¹B. "mixed" is "simple" for the unknowns where G is like a mass matrix, and "diagonal" for the
   * rest. "monolithic" is the cycle for the whole matrix.
   */
  readonly schur: SchurName | "given" | "monolithic";
}

/** On vectors that hold the lanes of the primal nodes, and then those of the multipliers. */
export function blockTriangular(
  owner: Workspace,
  blocks: SaddleBlocks,
  cycle: Preconditioner,
  schur: Preconditioner,
): Preconditioner {
  const nodes = blocks.primal.G.rows;
  const rest = owner.lanes(nodes);
  return {
    solve(f: number, x: number): void {
      const [g, y] = [f + 16 * nodes, x + 16 * nodes];
      // y = Ŝ⁻¹g, x = Ĝ⁻¹(f − By)
      schur.solve(g, y);
      addB(owner, blocks, rest, f, -1, y);
      cycle.solve(rest, x);
    },
  };
}

export function blockTriangularInverse(K: Approximable, options: BlockTriangularOptions = {}): BlockTriangularInverse {
  let name: BlockTriangularInverse["schur"] = "given";
  const inverse = approximate(K, options, ["multipliers", "schur", ...MULTIGRID_OPTIONS], (owner, scaling) => {
    const m = scaling.coupling.length;
    const coarsestSize = checkMultigrid(options, scaling.A.size);
    const { schur = "auto" } = options;
    if (schur instanceof CsrMatrix) checkOperator("schur", schur, m, m);
    else check.choice("schur", schur, SCHUR_CHOICES);

    let monolithic: OnFields | undefined;
    const triangular = owner.attempt((part): OnFields | undefined => {
      const { fields, blocks } = extractBlocks(part, scaling, options);
      const cycle = primalCycle(part, blocks.primal, coarsestSize);
      let chosen: Omit<SchurInverse, "name"> & { name: typeof name };
      if (schur instanceof CsrMatrix) chosen = { name, inverse: weightedEstimate(part, blocks, scaling, schur) };
      else if (schur === "auto") chosen = chooseSchur(part, blocks, cycle, coarsestSize);
      else chosen = namedSchur(part, blocks, schur, coarsestSize);
      const { rate = 0 } = chosen;
      // Its trial is of another system, so it must win clearly: in half the steps.
      if (rate > TOO_SLOW && !owner.peers) monolithic = monolithicCycle(owner, scaling, coarsestSize, rate * rate);
      name = monolithic ? "monolithic" : chosen.name;
      return monolithic ? undefined : { fields, preconditioner: blockTriangular(part, blocks, cycle, chosen.inverse) };
    });
    return (triangular ?? monolithic) as OnFields;
  });
  return { ...inverse, schur: name };
}
