import { check, InputError } from "@spal/kernels";
import { defaultThreads } from "@spal/kernels/wasm";
import type { OrderingName } from "./analysis";

export interface AnalyseOptions {
  /**
   * How to order the unknowns. "auto", the default, chooses by predicted cost. An array is the caller's own
   * permutation: element k is the unknown to eliminate k-th.
   */
  ordering?: "auto" | OrderingName | ArrayLike<number>;
  /**
   * How many of the last unknowns are multipliers (default 0). Each is then ordered after a primal unknown that
   * its row is strongly coupled to, except in the caller's own permutation.
   */
  multipliers?: number;
  /**
   * Lets the values save fill (default false): stored zeros get no room in the factor, and a multiplier with a safely
   * definite diagonal needs no partner. `factor` then refuses a matrix that has filled those zeros in.
   */
  byValue?: boolean;
  /** The most threads to use. The result does not depend on it. */
  threads?: number;
}

export interface Settings {
  readonly ordering: "auto" | OrderingName | Int32Array;
  readonly multipliers: number;
  readonly byValue: boolean;
  readonly threads: number;
}

const ORDERINGS = ["auto", "minimum-degree", "minimum-fill", "nested-dissection", "natural"] as const;

function checkPermutation(given: ArrayLike<number>, size: number): Int32Array {
  check.indexArray("ordering", given, size, size);
  const permutation = Int32Array.from(given);
  const seen = new Uint8Array(size);
  for (let k = 0; k < size; k++) {
    const unknown = permutation[k];
    if (seen[unknown]++ === 0) continue;
    const places = `ordering[${permutation.indexOf(unknown)}] and ordering[${k}]`;
    throw new InputError("ordering", `ordering must be a permutation, but ${places} are both ${unknown}.`, k);
  }
  return permutation;
}

export function readOptions(options: AnalyseOptions, size: number): Settings {
  check.keys("options", options, ["ordering", "multipliers", "byValue", "threads"]);
  const { ordering = "auto", multipliers = 0, byValue = false, threads = defaultThreads() } = options;
  if (typeof byValue !== "boolean") check.refuse("byValue", "true or false", byValue);
  return {
    ordering:
      typeof ordering === "object" ? checkPermutation(ordering, size) : check.choice("ordering", ordering, ORDERINGS),
    multipliers: check.integer("multipliers", multipliers, 0, size),
    byValue,
    threads: check.integer("threads", threads, 1),
  };
}
