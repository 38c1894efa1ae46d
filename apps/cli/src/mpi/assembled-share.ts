import type { MatrixFile } from "@spal/io/node";
import type { World } from "@spal/mpi";
import { type GivenMultipliers, readMultipliers } from "../files/multipliers";
import { type Reader, readColumns } from "../files/reader";
import { checkSquare } from "../solve/assembled-system";
import type { SystemFlags } from "../solve/flags";
import { checkFlagsFit } from "../solve/load-system";
import { describeRightHandSides, ONES, rowSums } from "../solve/system";
import type { Row } from "../terminal/page";
import { findDivisible, ownPart, type Share } from "./share";

/** One process looks at more than the zero diagonal, so the report says that the ranks do not. */
const describeSplit = (named: GivenMultipliers | undefined): Row =>
  named === undefined
    ? ["split", "by zero diagonal; if C ≠ 0 or G has such zeros, give --multipliers"]
    : named.description !== undefined && ["split", named.description];

/** `spal solve FILE --mpi`. */
export async function readAssembledShare(
  world: World,
  reader: Reader,
  file: MatrixFile,
  flags: SystemFlags,
): Promise<Share> {
  const { value: shape, source } = await findDivisible(file);
  checkFlagsFit("assembled", flags);
  checkSquare(source, shape);
  const size = shape.rows;
  const K = await file.rows(world.share(size));
  const given = flags.rhs === undefined ? undefined : await readColumns(await reader.open(flags.rhs, "vectors"), size);
  const named = await readMultipliers(reader, flags.multipliers, size);
  const rightHandSides = given?.value.map((b) => ownPart(world, b)) ?? [rowSums(K)];
  const rightHandSideSource = given?.source ?? ONES;
  return {
    equation: "K z = b",
    matrix: { K, multipliers: named?.multipliers },
    stored: [{ name: "K", source, value: { ...shape, entries: K.entries } }],
    rightHandSides,
    rightHandSideSource,
    origins: [describeRightHandSides("b", rightHandSideSource, rightHandSides.length), describeSplit(named)],
  };
}
