import { generateProblem } from "@spal/problems";
import { peakBytes, restartPeak, tell } from "../processes/node";
import type { ProblemRequest } from "../systems/cache";

const LINEAR = ["stokes-darcy", "cavity3d"];

/** Times the generator's last stage, which is one assembly. The work does not depend on how good the wind is. */
export async function run({ problem, level, viscosity }: ProblemRequest): Promise<void> {
  let start = { milliseconds: 0, bytes: 0 };
  function onProgress(): void {
    restartPeak();
    start = { bytes: peakBytes(), milliseconds: performance.now() };
  }
  generateProblem(problem, { level, viscosity, onProgress, picardSteps: LINEAR.includes(problem) ? undefined : 0 });
  await tell({ seconds: (performance.now() - start.milliseconds) / 1000, peakBytes: peakBytes() - start.bytes });
}
