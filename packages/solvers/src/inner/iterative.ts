// What the iterative inner solvers share: a preconditioner, and a limit on the steps of one call.
import type { BoundInnerSolver, InnerSolver, Splitting } from "@spal/core";
import { check, type Operator } from "@spal/kernels";
import { buildPreconditioner, type PreconditionerChoice, readPreconditioner } from "../preconditioners/registry";

export interface IterativeInnerOptions {
  /** It acts on the right, so δ still bounds the true residual. Default none. */
  preconditioner?: PreconditionerChoice;
  /** The most steps in one call of Ψ. A call that ends short of δ counts as a miss. Default: no limit. */
  maxInnerSteps?: number;
}

export const ITERATIVE_OPTIONS: readonly string[] = ["preconditioner", "maxInnerSteps"];

/** An inner solver that can tell the result which preconditioner it has. */
export interface IterativeInnerSolver extends InnerSolver {
  readonly preconditioner?: string;
}

export interface InnerSetting {
  readonly splitting: Splitting;
  readonly P: Operator | undefined;
  /** Whether P is symmetric positive definite. */
  readonly definite: boolean;
  readonly maxSteps: number;
}

export function iterativeInnerSolver(
  name: string,
  options: IterativeInnerOptions,
  bindMethod: (setting: InnerSetting) => BoundInnerSolver,
): IterativeInnerSolver {
  const { preconditioner, maxInnerSteps: maxSteps = Infinity } = options;
  if (maxSteps !== Infinity) check.integer("maxInnerSteps", maxSteps, 1);
  const recipe = preconditioner === undefined ? undefined : readPreconditioner(preconditioner);
  const followsOmega = recipe === undefined || recipe.followsOmega === true;

  function bind(splitting: Splitting): BoundInnerSolver {
    const P = recipe && buildPreconditioner(recipe, splitting);
    try {
      const method = bindMethod({ splitting, P, definite: recipe?.definite === true, maxSteps });
      const dispose = (): void => {
        method.dispose?.();
        P?.dispose?.();
      };
      return { ...method, followsOmega, dispose };
    } catch (error) {
      P?.dispose?.();
      throw error;
    }
  }

  return { name, preconditioner: recipe?.name, relativeOmega: recipe?.relativeOmega, bind };
}
