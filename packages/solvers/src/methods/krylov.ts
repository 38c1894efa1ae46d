import type { Iteration, ResidentSystem } from "@spal/core";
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
    load({ space, K }: ResidentSystem): void {
      corrector = createCorrector(method, space, K, options);
    },
    iterate: (iteration: Iteration): void => iterateWithRestarts(iteration, corrector),
    takeDetails: (): Details => ({ choices: {} }),
    dispose(): void {},
  };
}
