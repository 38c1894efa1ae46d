// The default Ψ where there are no entries. Gradient steps need the least memory, but they rest on a positive definite
// M, and no ω gives that if G is indefinite. One residual with rᵀMr < 0 is proof of it, and GMRES takes over.
import type { BoundInnerSolver, InnerReport, InnerSolver, InnerTask, Splitting } from "@spal/core";
import type { CurvatureWatch } from "../methods/spalbb";
import { bindGradientSteps } from "./barzilai-borwein";
import { innerGmres } from "./krylov";

/** The cosine between r and Mr must be this far below zero, so that rounding does not pass for curvature. */
const CLEARLY_NEGATIVE = 1e-8;

/** It serves one solver, since its name tells what ran last. */
export function innerForOperators(): InnerSolver {
  let indefinite = false;
  const watch: CurvatureWatch = ({ rr, rMr, MrMr }) => {
    indefinite = rMr < -CLEARLY_NEGATIVE * Math.sqrt(rr) * Math.sqrt(MrMr);
    return indefinite;
  };

  function bind(splitting: Splitting): BoundInnerSolver {
    const setting = { splitting, P: undefined, definite: false, maxSteps: Infinity };
    const gradient = bindGradientSteps(setting, "bb2", "auto", watch);
    let gmres: BoundInnerSolver | undefined;
    return {
      followsOmega: true,
      solve(task: InnerTask): InnerReport {
        if (!indefinite) return gradient.solve(task);
        gmres ??= innerGmres().bind(splitting);
        return gmres.solve(task);
      },
      reset(): void {
        indefinite = false;
        gradient.reset?.();
      },
      dispose(): void {
        gmres?.dispose?.();
        gradient.dispose?.();
      },
    };
  }

  return {
    get name(): string {
      return indefinite ? "bb2, then gmres" : "bb2";
    },
    bind,
  };
}
