import { join } from "node:path";
import { writeAtomically } from "../files";
import { toMarkdown, toTerminal } from "../output/text";
import { resultsToJson } from "../results/file";
import type { Entry } from "../results/records";
import { summarise } from "../results/summary";
import { sections } from "../tables/sections";

/** Each summary comes after its details, where the eye lands. */
export function printTables(entries: readonly Entry[], style: { details?: boolean; markdown?: boolean }): void {
  const render = style.markdown ? toMarkdown : toTerminal;
  for (const { tables, details } of sections(summarise(entries.map(({ record }) => record)))) {
    for (const table of [...(style.details ? details : []), ...tables]) console.log(render(table));
  }
}

export async function writeResults(folder: string, entries: readonly Entry[], withReport: boolean): Promise<void> {
  writeAtomically(join(folder, "results.json"), resultsToJson(entries));
  // The plotting library is slow to load.
  if (withReport) (await import("../output/report")).writeReport(folder, entries);
  console.log(`Wrote ${join(folder, withReport ? "report.html" : "results.json")}`);
}
