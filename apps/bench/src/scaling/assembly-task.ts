import { generateProblem } from "@spal/problems";
import { peakBytes, tell, timed } from "../processes/node";
import type { ProblemRequest } from "../systems/cache";

export async function run({ problem, level, viscosity }: ProblemRequest): Promise<void> {
  const before = peakBytes();
  const { seconds } = timed(() => generateProblem(problem, { level, viscosity }));
  await tell({ seconds, peakBytes: peakBytes() - before });
}
