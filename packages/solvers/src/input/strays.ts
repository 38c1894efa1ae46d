import { InputError } from "@spal/kernels";
import type { BlockMatrix } from "./system";

/**
 * A system may carry fields of its own, such as a mesh, so unknown keys cannot all be refused. These are the ones
 * that would leave another system solved than the caller meant, each with the key that was probably intended.
 */
const MISTAKEN_FOR: Record<string, string> = {
  c: "C",
  F: "f",
  h: "g",
  x0: "initialGuess",
  y0: "initialGuess",
  z0: "initialGuess",
  guess: "initialGuess",
};
const OPTIONS = [
  "tolerance",
  "tol",
  "maxIterations",
  "timeLimit",
  "threads",
  "onIteration",
  "method",
  "omega",
  "delta",
];

export function refuseStrayKeys(input: object): void {
  const given = (key: string): boolean => (input as Record<string, unknown> | undefined)?.[key] !== undefined;
  for (const [key, meant] of Object.entries(MISTAKEN_FOR)) {
    if (given(key) && !given(meant))
      throw new InputError(key, `A system has no field "${key}". Did you mean "${meant}"?`);
  }
  if (given("Bt")) {
    throw new InputError(
      "Bt",
      'A system has no field "Bt": the transpose of B is implied. If the two blocks differ, give one matrix K.',
    );
  }
  const option = OPTIONS.find(given);
  if (option !== undefined)
    throw new InputError(option, `"${option}" belongs in the options of solve or prepare, not in the system.`);
}

/** Checks the outline of a system, and says whether it is given in blocks or as one matrix. */
export function hasBlocks(system: unknown): system is BlockMatrix {
  if (typeof system !== "object" || system === null || !("G" in system || "K" in system)) {
    throw new InputError("system", "The system must be an object { G, B, f, g }, or { K, b }.");
  }
  refuseStrayKeys(system);
  return "G" in system;
}
