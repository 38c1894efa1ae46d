import { CsrMatrix, check, InputError } from "@spal/kernels";
import type { Partition } from "@spal/kernels/wasm";
import { detectMultipliers, type Evidence } from "./detect";
import { readAssembled } from "./matrices";
import { rowSigns } from "./signs";
import { withSurvey } from "./survey";
import type { AssembledMatrix, MatrixLike, Multipliers } from "./system";

/** How an assembled matrix is read as [G B; −Bᵀ C]. */
export interface Split {
  /** The indices of the primal unknowns, ascending. */
  readonly primal: Int32Array;
  /** The indices of the multipliers, ascending. None for a matrix without the structure of a saddle point. */
  readonly multipliers: Int32Array;
  /** The sign, ±1, by which each row is multiplied. */
  readonly rowSigns: Float64Array;
  readonly evidence: Evidence | "given";
}

/** 1 for each multiplier among `count` unknowns from `first` on, in a system of order `size`. */
export function readMultipliers(given: Multipliers, size: number, first: number = 0, count: number = size): Uint8Array {
  const flags = new Uint8Array(count);
  if (typeof given !== "object" || given === null)
    check.refuse("multipliers", "{ last }, { every } or a list of indices", given);
  if ("length" in given) {
    const indices = typeof given[0] === "bigint" ? Array.from(given, Number) : given;
    check.indexArray("multipliers", indices, size);
    for (let k = 0; k < indices.length; k++) {
      const i = indices[k] - first;
      if (i >= 0 && i < count && flags[i]++ > 0)
        check.refuse("multipliers", "an index not named before", indices[k], k);
    }
    return flags;
  }
  check.keys("multipliers", given, "every" in given ? ["every"] : ["last", "every"], "key");
  if (!("every" in given)) {
    return flags.fill(1, Math.max(size - check.integer("multipliers.last", given.last, 0, size) - first, 0));
  }
  const stride = check.integer("multipliers.every", given.every, 2, Math.max(size, 2));
  return flags.map((_, i) => Number((first + i) % stride === stride - 1));
}

function toPartition(isMultiplier: Uint8Array, signs: Int8Array): Partition {
  const size = isMultiplier.length;
  const order = new Int32Array(size);
  let split = size;
  for (let i = 0; i < size; i++) split -= isMultiplier[i];
  for (let i = 0, taken = 0; i < size; taken += isMultiplier[i++])
    order[isMultiplier[i] ? split + taken : i - taken] = i;
  return { order, split, rowSigns: signs };
}

/** The multipliers come last. With `orient`, the primal rows are negated if G is negative. */
export function splitMatrix({ K, multipliers }: AssembledMatrix, orient: boolean): Partition & Pick<Split, "evidence"> {
  const given = multipliers === undefined ? undefined : readMultipliers(multipliers, K.rows);
  if (K instanceof CsrMatrix) {
    return withSurvey(K, (survey) => {
      const { isMultiplier, evidence } = given
        ? { isMultiplier: given, evidence: "given" as const }
        : detectMultipliers(survey);
      return { ...toPartition(isMultiplier, rowSigns(survey, isMultiplier, orient)), evidence };
    });
  }
  if (given === undefined) {
    throw new InputError("multipliers", "A matrix-free K needs `multipliers`, since its entries cannot be examined.");
  }
  return { ...toPartition(given, new Int8Array(K.rows).fill(1)), evidence: "given" };
}

/** The split and the signs that `solve` finds for an assembled matrix. */
export function findSplit(matrix: AssembledMatrix<MatrixLike>): Split {
  const { order, split, rowSigns: signs, evidence } = splitMatrix(readAssembled(matrix), true);
  return {
    primal: order.slice(0, split),
    multipliers: order.slice(split),
    rowSigns: new Float64Array(signs),
    evidence,
  };
}
