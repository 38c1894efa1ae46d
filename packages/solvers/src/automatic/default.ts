import type { LoadedSystem } from "@spal/core";
import { innerForOperators } from "../inner/for-operators";
import type { AutoOptions } from "../options";
import type { Details, Engine } from "../setup/engine";
import { inexactEngine } from "../setup/spal-family";
import { attempts } from "./attempts";
import { Driver } from "./driver";

const OPERATORS = "An operator has no entries to factor.";

/** The default solve: the attempts of attempts.ts, or SPALBB where the matrix has no entries to build them from. */
export function defaultEngine(options: AutoOptions): Engine {
  const [driver, spalbb] = [new Driver(attempts(options), options), inexactEngine({ inner: innerForOperators() })];
  let active: Engine = driver;
  return {
    get refines(): boolean {
      return active === driver;
    },
    get transposes(): boolean {
      return active.transposes === true;
    },
    factorInHand: () => active.factorInHand?.(),
    load(loaded: LoadedSystem): void {
      active = loaded.system.matrixFree ? spalbb : driver;
      active.load(loaded);
    },
    iterate: (iteration) => active.iterate(iteration),
    takeDetails(): Details {
      const details = active.takeDetails();
      if (active === driver) return details;
      return { ...details, method: "spalbb", choices: { ...details.choices, note: OPERATORS } };
    },
    dispose(): void {
      driver.dispose();
      spalbb.dispose();
    },
  };
}
