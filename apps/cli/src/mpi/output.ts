import { writeParts } from "@spal/io/node";
import type { DistributedResult } from "@spal/mpi";
import { uninterrupted } from "../files/writing";
import type { SolveFlags } from "../solve/flags";
import { chooseDelivery, type Delivery, isProgress, remarkOn, writeSolutions } from "../solve/output";
import type { ProgressLine } from "../terminal/progress";
import type { OwnTasks } from "./own-system";
import type { Ranks } from "./ranks";
import { permute } from "./vectors";

/** Rank 0 looks at the folder, and all follow its choice. */
async function agreeOnDelivery({ world }: Ranks, path: string, gains: boolean[], guess?: string): Promise<Delivery> {
  const text = await world.together(async () =>
    world.rank === 0 ? JSON.stringify(await chooseDelivery(path, gains, guess)) : "",
  );
  return JSON.parse(new TextDecoder().decode(Uint8Array.from(world.allGather(new TextEncoder().encode(text)))));
}

/**
 * Each rank writes its own rows of the solutions, in the user's numbering. Where the format or the file system does
 * not allow that, rank 0 gathers them.
 */
export async function deliverOwnRows(
  ranks: Ranks,
  { out, initialGuess }: SolveFlags,
  { tasks, unknowns, matrix }: OwnTasks,
  solutions: readonly DistributedResult[],
  progress: ProgressLine,
): Promise<Delivery> {
  if (out === undefined) return { out };
  const { world } = ranks;
  const gains = solutions.map((solution, k) => world.allGather([Number(isProgress(solution, tasks[k]))]).includes(1));
  const delivery = await agreeOnDelivery(ranks, out, gains, initialGuess);
  const path = delivery.out;
  if (path === undefined) return delivery;
  progress.show(`Writing ${path}`);
  const own = solutions.map(({ z }) => z);
  const columns = unknowns ? permute(ranks, own, unknowns, matrix.K.columns) : own;
  await uninterrupted(async () => {
    if (await writeParts(path, columns, world, remarkOn(solutions))) return;
    const whole = solutions.map((solution, k) => ({ ...solution, z: world.gather(columns[k]) }));
    await world.together(async () => world.rank === 0 && writeSolutions(path, whole));
  });
  return delivery;
}
