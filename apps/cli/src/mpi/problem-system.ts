import { generatePart } from "@spal/problems";
import { PROBLEM_EQUATION } from "../generate/problem";
import type { SystemFlags } from "../solve/flags";
import { checkFlagsFit } from "../solve/load-system";
import { UsageError } from "../status";
import { formatMatrix, listed } from "../terminal/format";
import type { ProgressLine } from "../terminal/progress";
import { type OwnSystem, sumOverRanks } from "./own-system";
import type { Ranks } from "./ranks";

/** `spal solve --problem cavity3d --mpi`. Each rank generates its own rows. */
export function generateRows({ world }: Ranks, flags: SystemFlags, progress: ProgressLine): OwnSystem {
  const { problem, level, nu: viscosity } = flags;
  const { K, b, multipliers, unknowns } = world.together(() => {
    checkFlagsFit("problem", flags);
    if (problem !== "cavity3d") {
      throw new UsageError("With --mpi, --problem takes only cavity3d. spal generate writes any other as files.");
    }
    if (level === undefined || viscosity === undefined) {
      throw new UsageError("cavity3d needs --level and --nu, the viscosity.");
    }
    if (flags.picardSteps !== undefined)
      throw new UsageError("cavity3d is a linear problem: it takes no Picard steps.");
    progress.show(`Generating ${problem}`);
    return generatePart(problem, { level, viscosity, part: world.rank, parts: world.size });
  });
  return {
    equation: PROBLEM_EQUATION,
    matrix: { K, multipliers, overwrite: true },
    rightHandSides: [b],
    rightHandSideSource: "generated",
    unknowns,
    origins: [
      ["problem", listed(problem, `level ${level}`, `ν = ${viscosity}`)],
      ["K", formatMatrix({ rows: K.columns, columns: K.columns, entries: sumOverRanks(world, K.entries) })],
    ],
  };
}
