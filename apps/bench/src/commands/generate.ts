import type { Command } from "commander";
import { SystemCache } from "../systems/cache";
import { addSystemFlags, cacheOption, PAPER_PROBLEMS, requestedProblems, type SystemFlags } from "./flags";
import { Progress } from "./progress";

export function addGenerate(program: Command): void {
  const command = program.command("generate").description("fill the cache of systems ahead of a timed run");
  addSystemFlags(command, { problems: PAPER_PROBLEMS, levels: "smallest", nu: "0.005" })
    .addOption(cacheOption())
    .action(async (flags: SystemFlags & { cache: string }) => {
      const progress = new Progress();
      const cache = new SystemCache(flags.cache, progress.show);
      for (const request of requestedProblems(flags)) {
        const { folder } = await cache.load(request).finally(() => progress.clear());
        console.log(folder);
      }
    });
}
