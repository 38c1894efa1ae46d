import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { distinct } from "../collections";
import { mergeEntries, resultsFromJson } from "../results/file";
import { outOption } from "./flags";
import { printTables, writeResults } from "./publish";

export function addReport(program: Command): void {
  program
    .command("report")
    .description("merge results into one report")
    .argument("<results...>", "results.json files, or their folders")
    .addOption(outOption("report"))
    .action(async (paths: string[], { out }: { out: string }) => {
      const files = paths.map((path) => (statSync(path).isDirectory() ? join(path, "results.json") : path));
      const entries = mergeEntries(files.flatMap((file) => resultsFromJson(readFileSync(file, "utf8"), file)));
      printTables(entries, false);
      const builds = distinct(entries.map(({ environment }) => environment.build));
      if (builds.length > 1) console.log(`These results come from ${builds.length} builds of the library.`);
      await writeResults(out, entries, true);
    });
}
