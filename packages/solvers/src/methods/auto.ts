import type { CommonOptions, ResidentSystem } from "@spal/core";
import { DirectEngine } from "../direct/engine";
import type { FactorizationOptions } from "../options";
import type { Engine } from "./engine";
import { inexactEngine } from "./inexact";

export interface AutoOptions extends CommonOptions, FactorizationOptions {}

/** The default: exact SPAL on a sparse factor, or SPALBB where there are no entries to factor. */
export function autoEngine(options: AutoOptions): Engine {
  const engines = { spal: new DirectEngine(options), spalbb: inexactEngine({}) };
  let method: keyof typeof engines = "spal";
  return {
    load(resident: ResidentSystem): void {
      method = resident.system.matrixFree ? "spalbb" : "spal";
      engines[method].load(resident);
    },
    iterate: (iteration) => engines[method].iterate(iteration),
    takeDetails: () => ({ ...engines[method].takeDetails(), method }),
    dispose(): void {
      for (const engine of Object.values(engines)) engine.dispose();
    },
  };
}
