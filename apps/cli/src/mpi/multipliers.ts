import { type GivenMultipliers, readMultipliers } from "../files/multipliers";
import type { Reader } from "../files/reader";
import type { MultipliersFlag } from "../flags/values";
import type { Ranks } from "./ranks";
import { permute, toColumns } from "./vectors";

/** This rank's multipliers, from a file that can be read in parts and is a mask or a list without any fault. */
async function readInParts(
  ranks: Ranks,
  reader: Reader,
  path: string,
  size: number,
): Promise<GivenMultipliers | undefined> {
  const { mpi, world } = ranks;
  const file = await world.together(() => reader.open(path, "vectors"));
  const part = file.variables[0]?.columns === 1 && file.selected === undefined ? await file.part(world) : undefined;
  if (part === undefined) return undefined;
  const [values] = toColumns(mpi.assemble(world, part, { name: file.name }));
  const anywhere = (own: boolean): boolean => world.allGather([Number(own)]).includes(1);
  const { first } = world.share(size);
  const listed = (mask: Float64Array): number[] => Array.from(mask, (flag, i) => (flag ? first + i : [])).flat();
  if (!anywhere(values.some((value) => value !== 0 && value !== 1))) {
    return part.rows === size ? { multipliers: listed(values), description: `from the mask in ${path}` } : undefined;
  }
  const base = reader.flags.indexBase ?? [0, 1].find((start) => anywhere(values.includes(start * size)));
  if (base === undefined) return undefined;
  const indices = values.map((index) => index - base);
  if (anywhere(indices.some((index) => !(Number.isInteger(index) && index >= 0 && index < size)))) return undefined;
  const [counts] = permute(ranks, [values.fill(1)], indices, size);
  if (anywhere(counts.some((count) => count > 1))) return undefined;
  return { multipliers: listed(counts), description: `from ${base}-based indices in ${path}` };
}

/** The value of --multipliers. Any other file is read whole, as by one process, which also names a fault. */
export async function readOwnMultipliers(
  ranks: Ranks,
  reader: Reader,
  flag: MultipliersFlag | undefined,
  size: number,
): Promise<GivenMultipliers | undefined> {
  const own = flag !== undefined && "file" in flag ? await readInParts(ranks, reader, flag.file, size) : undefined;
  return own ?? ranks.world.together(() => readMultipliers(reader, flag, size));
}
