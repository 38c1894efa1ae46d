import type { Reader } from "../files/reader";
import { checkNotAnInput } from "../files/writing";
import { pairWithGuesses } from "../solve/extra-inputs";
import type { SolveFlags } from "../solve/flags";
import { checkOneWay } from "../solve/load-system";
import type { ProgressLine } from "../terminal/progress";
import { readAssembledRows } from "./assembled-system";
import { readBlockRows } from "./block-system";
import type { OwnSystem, OwnTasks } from "./own-system";
import type { Ranks } from "./ranks";
import { permute, readOwnColumns } from "./vectors";

/** From even shares of vectors in the user's numbering, to the rows that this rank has generated. */
function toOwnNumbering(ranks: Ranks, vectors: Float64Array[], unknowns: Int32Array, total: number): Float64Array[] {
  const { world } = ranks;
  const counts = world.allGather([unknowns.length]);
  const first = counts.subarray(0, world.rank).reduce((sum, count) => sum + count, 0);
  const [ownIndex] = permute(ranks, [unknowns.map((_, i) => first + i)], unknowns, total);
  return permute(ranks, vectors, ownIndex, total, unknowns.length);
}

async function loadRows(ranks: Ranks, reader: Reader, flags: SolveFlags, progress: ProgressLine): Promise<OwnSystem> {
  ranks.world.together(() => checkOneWay(flags));
  if (flags.problem !== undefined) return (await import("./problem-system")).generateRows(ranks, flags, progress);
  if (flags.file !== undefined) return readAssembledRows(ranks, reader, flags.file, flags);
  return readBlockRows(ranks, reader, flags);
}

/** All ranks read or generate the system together, and each ends with its own rows. */
export async function loadOwnTasks(
  ranks: Ranks,
  reader: Reader,
  flags: SolveFlags,
  progress: ProgressLine,
): Promise<OwnTasks> {
  const { world } = ranks;
  const { out, initialGuess } = flags;
  const system = await loadRows(ranks, reader, flags, progress);
  const { rightHandSides, unknowns } = system;
  await world.together(async () => world.rank === 0 && out !== undefined && checkNotAnInput(out, reader.paths));
  if (initialGuess === undefined) return { ...system, tasks: rightHandSides.map((b) => ({ b })) };
  const length = system.matrix.K.columns;
  const read = await readOwnColumns(ranks, reader, initialGuess, { length, own: world.share(length), role: "z" });
  const value = unknowns ? toOwnNumbering(ranks, read.value, unknowns, length) : read.value;
  return { ...system, tasks: world.together(() => pairWithGuesses(rightHandSides, { ...read, value })) };
}
