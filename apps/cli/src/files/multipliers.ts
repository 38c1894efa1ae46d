import type { Multipliers } from "@spal/solvers";
import type { MultipliersFlag } from "../flags/values";
import { UsageError } from "../status";
import { type Reader, refuseFile } from "./reader";

export interface GivenMultipliers {
  readonly multipliers: Multipliers;
  /** For a file, how it was understood. */
  readonly description?: string;
}

/** A list shows its base only by holding 0 or the order of the matrix. Anything else would be a guess. */
function evidentBase(path: string, values: Float64Array, size: number): number {
  if (values.includes(0)) return 0;
  if (values.includes(size) || values.length === 0) return 1;
  return refuseFile(path, "The indices may start at 0 or at 1. Say which with --index-base 0 or --index-base 1.");
}

function fromIndices(path: string, values: Float64Array, size: number, base: number): Int32Array {
  const seen = new Uint8Array(size);
  return Int32Array.from(values, (index) => {
    if (!Number.isInteger(index)) refuseFile(path, `${index} is not a whole number, so it is not an index.`);
    if (index < base || index >= size + base) {
      refuseFile(path, `There is no unknown ${index}: counting from ${base}, the last is ${size + base - 1}.`);
    }
    if (seen[index - base]++ > 0) refuseFile(path, `Unknown ${index} is listed twice.`);
    return index - base;
  });
}

/** A file holds the indices of the multipliers, or a mask with a 1 for each multiplier and a 0 for each other unknown. */
async function readMultipliersFile(reader: Reader, path: string, size: number): Promise<GivenMultipliers> {
  const file = await reader.open(path, "vectors");
  const values = await file.vector();
  const isBinary = values.every((value) => value === 0 || value === 1);
  if (isBinary && values.length === size) {
    const multipliers = Array.from(values.keys()).filter((i) => values[i] === 1);
    return { multipliers, description: `from the mask in ${path}` };
  }
  if (isBinary && values.length > 2) {
    refuseFile(path, `A mask needs a 0 or 1 for each of the ${size} unknowns, but this one has ${values.length}.`);
  }
  const base = file.format === "petsc" ? 0 : (reader.flags.indexBase ?? evidentBase(path, values, size));
  return { multipliers: fromIndices(path, values, size, base), description: `from ${base}-based indices in ${path}` };
}

/** The value of --multipliers, for a matrix of order `size`. */
export async function readMultipliers(
  reader: Reader,
  flag: MultipliersFlag | undefined,
  size: number,
): Promise<GivenMultipliers | undefined> {
  if (flag === undefined) return undefined;
  if ("file" in flag) return readMultipliersFile(reader, flag.file, size);
  const [[kind, count]] = Object.entries(flag);
  if (count > size) throw new UsageError(`--multipliers ${kind}:${count} does not fit a matrix of order ${size}.`);
  return { multipliers: flag };
}
