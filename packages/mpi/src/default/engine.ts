import { type Iteration, isLeastResidual } from "@spal/core";
import { MemoryError } from "@spal/kernels";
import { Driver, type Engine } from "@spal/solvers/engine";
import { isShared } from "../world/together";
import { attempts } from "./attempts";

const NO_PRECONDITIONER =
  "Neither multigrid nor Schwarz suits this matrix, or the system is inconsistent. Try fewer ranks or more overlap, or one process, which can factor it.";

/** The default solve across ranks. */
export function defaultEngine(memoryLimit: number | undefined): Engine {
  const driver = new Driver(attempts(memoryLimit), { memoryLimit });

  function iterate(iteration: Iteration): void {
    let advice = NO_PRECONDITIONER;
    try {
      driver.iterate(iteration);
    } catch (error) {
      if (!(error instanceof MemoryError && isShared(error))) throw error;
      advice = `Multigrid does not suit this matrix, and the factors of Schwarz do not fit. ${error.message}`;
      iteration.verdict = { reason: "stagnated" };
    }
    const { verdict, loaded, r } = iteration;
    if (verdict?.reason !== "stagnated" || iteration.atRoundingLevel()) return;
    iteration.verdict = isLeastResidual(loaded, r)
      ? { ...verdict, reason: "inconsistent", advice: undefined }
      : { ...verdict, advice };
  }

  return {
    refines: true,
    load: (loaded) => driver.load(loaded),
    iterate,
    takeDetails: () => ({ ...driver.takeDetails(), method: "inexact" }),
    dispose: () => driver.dispose(),
  };
}
