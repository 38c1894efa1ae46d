import { InputError } from "@spal/kernels";
import type { Command } from "commander";
import { toTerminal } from "../output/text";
import { Python } from "../processes/python";
import { measureRanks, type RanksSettings } from "../ranks/measure";
import { SystemCache } from "../systems/cache";
import * as flag from "./flags";
import { Progress } from "./progress";

type Flags = flag.SystemFlags & RanksSettings & { python: string; cache: string };

const METHODS = ["spalbb", "gmres", "bicgstab"];

export function addRanks(program: Command): void {
  const command = program.command("ranks").description("time one step on several MPI ranks, beside one and PETSc");
  flag
    .addSystemFlags(command, { problems: "cavity", levels: "8", nu: "0.005" })
    .addOption(flag.listOption("--methods <list>", "iterations", flag.oneOf(METHODS), METHODS.join()))
    .option("--ranks <count>", "the ranks to compare with one", flag.whole, 2)
    .option("--steps <count>", "the steps of one run", flag.whole, 400)
    .addOption(flag.roundsOption(5))
    .addOption(flag.pythonOption())
    .addOption(flag.cacheOption())
    .action(async (flags: Flags) => {
      if (flags.ranks < 2) throw new InputError("ranks", "--ranks must be at least 2.");
      const requests = flag.requestedProblems(flags);
      const progress = new Progress();
      const cache = new SystemCache(flags.cache, progress.show);
      const python = await Python.find(flags.python, flags.cache);
      for (const request of requests) {
        const table = await measureRanks(await cache.load(request), flags, python);
        progress.clear();
        console.log(toTerminal(table));
      }
    });
}
