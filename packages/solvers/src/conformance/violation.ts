import { SpalError } from "@spal/kernels";

/** An inner solver has broken a rule of its interface. The message says which. */
export class ConformanceError extends SpalError {
  override name = "ConformanceError";
}

export function demand(holds: boolean, violation: string): asserts holds {
  if (!holds) throw new ConformanceError(violation);
}

export const haveSameBits = (u: Float64Array, v: Float64Array): boolean =>
  u.length === v.length && u.every((entry, i) => Object.is(entry, v[i]));

export const brief = (value: unknown): string => (typeof value === "number" ? value.toPrecision(3) : String(value));
