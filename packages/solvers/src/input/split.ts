import { CsrMatrix, check, checkOperator, InputError } from "@spal/kernels";
import { detectMultipliers, type Evidence } from "./detect";
import { rowSigns } from "./signs";
import type { AssembledMatrix, Multipliers } from "./system";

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

export function readMultipliers(given: Multipliers, size: number): Uint8Array {
  const flags = new Uint8Array(size);
  if (typeof given !== "object" || given === null)
    check.refuse("multipliers", "{ last }, { every } or a list of indices", given);
  if ("length" in given) {
    check.indexArray("multipliers", given, size);
    for (let k = 0; k < given.length; k++) {
      if (flags[given[k]]++ > 0) check.refuse("multipliers", "an index not named before", given[k], k);
    }
    return flags;
  }
  check.keys("multipliers", given, "every" in given ? ["every"] : ["last", "every"], "key");
  if (!("every" in given)) return flags.fill(1, size - check.integer("multipliers.last", given.last, 0, size));
  const stride = check.integer("multipliers.every", given.every, 2, Math.max(size, 2));
  return flags.map((_, i) => Number(i % stride === stride - 1));
}

/** With `orient`, the primal rows are negated if G is negative. */
export function splitMatrix({ K, multipliers: given }: AssembledMatrix, orient: boolean): Split {
  checkOperator("K", K, K?.rows, K?.rows);
  let isMultiplier = given === undefined ? undefined : readMultipliers(given, K.rows);
  let evidence: Split["evidence"] = "given";
  let signs: Float64Array = new Float64Array(K.rows).fill(1);
  if (K instanceof CsrMatrix) {
    const diagonal = K.diagonal();
    if (isMultiplier === undefined) ({ isMultiplier, evidence } = detectMultipliers(K, diagonal));
    signs = rowSigns(K, diagonal, isMultiplier, orient);
  } else if (isMultiplier === undefined) {
    throw new InputError("multipliers", "A matrix-free K needs `multipliers`, since its entries cannot be examined.");
  }
  const m = isMultiplier.reduce((count, flag) => count + flag, 0);
  const [primal, multipliers] = [new Int32Array(K.rows - m), new Int32Array(m)];
  for (let i = 0, taken = 0; i < K.rows; i++) {
    if (isMultiplier[i]) multipliers[taken++] = i;
    else primal[i - taken] = i;
  }
  return { primal, multipliers, rowSigns: signs, evidence };
}

/** The split and the signs that `solve` finds for an assembled matrix. */
export function findSplit(matrix: AssembledMatrix): Split {
  return splitMatrix(matrix, true);
}
