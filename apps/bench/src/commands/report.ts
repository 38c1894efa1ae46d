import type { Command } from "commander";
import { distinct } from "../collections";
import { readResults } from "../results/file";
import { markdownOption, outOption } from "./flags";
import { printTables, writeResults } from "./publish";

export function addReport(program: Command): void {
  program
    .command("report")
    .description("merge results into one report")
    .argument("<results...>", "results.json files, or their folders")
    .addOption(outOption("report"))
    .addOption(markdownOption())
    .action(async (paths: string[], { out, markdown }: { out: string; markdown?: boolean }) => {
      const entries = readResults(paths);
      printTables(entries, { markdown });
      const builds = distinct(entries.map(({ environment }) => environment.build));
      if (builds.length > 1) console.log(`These results come from ${builds.length} builds of the library.`);
      await writeResults(out, entries, true);
    });
}
