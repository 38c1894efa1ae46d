import { type Iteration, type LoadedSystem, Splitting } from "@spal/core";
import { type Corrector, createCorrector, iterateWithRestarts, type KrylovMethod } from "@spal/krylov";
import { schurScale } from "../control/starting-omega";
import type { KrylovMethodOptions } from "../options";
import type { BuiltPreconditioner } from "../preconditioners/preconditioner";
import { buildPreconditioner, readPreconditioner } from "../preconditioners/registry";
import type { Details, Engine } from "./engine";

/** A recipe approximates M⁻¹, which under an ω this small beside the Schur complement is K⁻¹, but exists. */
const RELATIVE_OMEGA = 1e-8;

/** A Krylov method on the whole of K, as a baseline. */
export function krylovEngine(method: KrylovMethod, options: KrylovMethodOptions & { restart?: number }): Engine {
  const recipe = options.preconditioner === undefined ? undefined : readPreconditioner(options.preconditioner);
  let corrector: Corrector;
  let built: BuiltPreconditioner | undefined;

  function dispose(): void {
    built?.dispose?.();
    built = undefined;
  }

  return {
    load(loaded: LoadedSystem): void {
      dispose();
      loaded.store("packed");
      if (recipe !== undefined) {
        const omega = recipe.followsOmega ? 1 : RELATIVE_OMEGA * schurScale(loaded, undefined);
        built = buildPreconditioner(recipe, new Splitting(loaded, omega));
      }
      const P = built;
      // The built-in recipes round to single precision, which only the flexible variant can bear.
      const variant = method === "gmres" && recipe && !recipe.followsOmega ? "fgmres" : method;
      const { restart } = options;
      corrector = createCorrector(variant, loaded.space, loaded.K, { restart, preconditioner: P && { bind: () => P } });
    },
    iterate: (iteration: Iteration): void => iterateWithRestarts(iteration, corrector),
    takeDetails: (): Details => ({ choices: recipe ? { preconditioner: recipe.name } : {} }),
    dispose,
  };
}
