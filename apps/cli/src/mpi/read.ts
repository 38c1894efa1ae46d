import type { DistributedMatrix, World } from "@spal/mpi";
import { readMultipliers } from "../files/multipliers";
import { type Reader, readColumns, refuseFile } from "../files/reader";
import { checkNotAnInput } from "../files/writing";
import { readTasks } from "../solve/extra-inputs";
import type { SolveFlags } from "../solve/flags";
import { ONES, rowSums, type Task } from "../solve/system";
import { formatShape } from "../terminal/format";

/** One rank's rows of the system. */
export interface Share {
  readonly matrix: DistributedMatrix;
  readonly tasks: readonly Task[];
  readonly rightHandSideSource: string;
}

/** Each rank reads the files for itself, and keeps its own rows. */
export async function readShare(world: World, reader: Reader, flags: SolveFlags): Promise<Share> {
  const file = await reader.open(flags.file as string);
  const shape = await file.findMatrix();
  const size = shape.rows;
  if (shape.columns !== size) refuseFile(file.name, `K must be square, but is ${formatShape(shape)}.`);
  const range = world.share(size);
  const K = await file.rows(range);
  const given = flags.rhs === undefined ? undefined : await readColumns(await reader.open(flags.rhs, "vectors"), size);
  const named = await readMultipliers(reader, flags.multipliers, size);
  if (world.rank === 0 && flags.out !== undefined) await checkNotAnInput(flags.out, reader.paths);

  const own = (whole: Float64Array): Float64Array => whole.slice(range.first, range.first + range.count);
  const rightHandSides = given?.value.map(own) ?? [rowSums(K)];
  const tasks = await readTasks(reader, flags.initialGuess, { rightHandSides, n: size, m: 0 });
  return {
    matrix: { K, multipliers: named?.multipliers },
    tasks: tasks.map(({ b, initialGuess }) => ({ b, initialGuess: initialGuess && own(initialGuess) })),
    rightHandSideSource: given?.source ?? ONES,
  };
}
