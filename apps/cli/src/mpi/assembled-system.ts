import type { Reader } from "../files/reader";
import { checkSquare } from "../solve/assembled-system";
import type { SystemFlags } from "../solve/flags";
import { checkFlagsFit } from "../solve/load-system";
import { asksForOnes } from "../solve/stored-sides";
import { describeRightHandSides, ONES } from "../solve/system";
import { describeMatrix, findDivisible, readPart } from "./matrices";
import { readOwnMultipliers } from "./multipliers";
import { type OwnSystem, ownRowSums } from "./own-system";
import type { Ranks } from "./ranks";
import { readOwnColumns } from "./vectors";

/** `spal solve FILE --mpi`. */
export async function readAssembledRows(
  ranks: Ranks,
  reader: Reader,
  path: string,
  flags: SystemFlags,
): Promise<OwnSystem> {
  const { mpi, world } = ranks;
  const { file, shape } = await world.together(async () => {
    const file = await reader.open(path);
    const shape = await findDivisible(file);
    checkFlagsFit("assembled", flags);
    checkSquare(shape.source, shape.value);
    return { file, shape };
  });
  const named = await readOwnMultipliers(ranks, reader, flags.multipliers, shape.value.rows);
  const K = mpi.assemble(world, await readPart(world, file), { name: file.name });
  const length = K.columns;
  const b =
    flags.rhs === undefined || asksForOnes(flags.rhs)
      ? { value: [ownRowSums(K)], source: ONES }
      : await readOwnColumns(ranks, reader, flags.rhs, { length, own: world.share(length) });
  return {
    equation: "K z = b",
    matrix: { K, multipliers: named?.multipliers },
    rightHandSides: b.value,
    rightHandSideSource: b.source,
    origins: [
      describeMatrix(world, "K", shape, K.entries),
      describeRightHandSides("b", b.source, b.value.length),
      named?.description !== undefined && ["split", named.description],
    ],
  };
}
