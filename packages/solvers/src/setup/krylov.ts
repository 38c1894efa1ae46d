import type { Iteration, LoadedSystem } from "@spal/core";
import {
  type Corrector,
  createCorrector,
  type GmresOptions,
  iterateWithRestarts,
  type KrylovMethod,
} from "@spal/krylov";
import type { Details, Engine } from "./engine";

/** A Krylov method on the whole of K, as a baseline. */
export function krylovEngine(method: KrylovMethod, options: GmresOptions): Engine {
  let corrector: Corrector;
  return {
    load(loaded: LoadedSystem): void {
      loaded.store("packed");
      corrector = createCorrector(method, loaded.space, loaded.K, options);
    },
    iterate: (iteration: Iteration): void => iterateWithRestarts(iteration, corrector),
    takeDetails: (): Details => ({ choices: {} }),
    dispose(): void {},
  };
}
