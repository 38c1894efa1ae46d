import type { World } from "@spal/mpi";
import type { Reader } from "../files/reader";
import { checkNotAnInput } from "../files/writing";
import { readTasks } from "../solve/extra-inputs";
import type { SolveFlags } from "../solve/flags";
import { checkOneWay, openBlockFiles } from "../solve/load-system";
import type { Task } from "../solve/system";
import { readAssembledShare } from "./assembled-share";
import { readBlockShare } from "./block-share";
import { ownPart, type Share } from "./share";

/** Each rank reads the files for itself, and keeps its own rows. */
export async function readShare(world: World, reader: Reader, flags: SolveFlags): Promise<Share & { tasks: Task[] }> {
  checkOneWay(flags);
  const share =
    flags.file === undefined
      ? await readBlockShare(world, reader, await openBlockFiles(flags, reader), flags)
      : await readAssembledShare(world, reader, await reader.open(flags.file), flags);
  if (world.rank === 0 && flags.out !== undefined) await checkNotAnInput(flags.out, reader.paths);
  const { rightHandSides, matrix } = share;
  const tasks = await readTasks(reader, flags.initialGuess, { rightHandSides, n: matrix.K.columns, m: 0 });
  return {
    ...share,
    tasks: tasks.map(({ b, initialGuess }) => ({ b, initialGuess: initialGuess && ownPart(world, initialGuess) })),
  };
}
