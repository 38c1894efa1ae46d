import type { SaddleSystem } from "@spal/core";
import { check } from "@spal/kernels";
import type { SolveOptions } from "../options";

/** Restates an ordering of the caller's unknowns, for the system that the method sees. */
export function translateOptions(options: SolveOptions, { arrangement }: SaddleSystem): SolveOptions {
  if (!("ordering" in options) || typeof options.ordering !== "object" || arrangement === undefined) return options;
  const { order } = arrangement();
  check.indexArray("ordering", options.ordering, order.length, order.length);
  const position = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) position[order[i]] = i;
  return { ...options, ordering: Int32Array.from(options.ordering, (unknown) => position[unknown]) };
}
