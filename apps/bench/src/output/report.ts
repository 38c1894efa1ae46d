import { rmSync } from "node:fs";
import { join } from "node:path";
import { headlineFigure } from "../figures/headline";
import { writeAtomically } from "../files";
import { type Entry, KINDS } from "../results/records";
import { summarise } from "../results/summary";
import { commandsTable, machinesTable } from "../tables/environment";
import { section, sections } from "../tables/sections";
import { toCsv } from "./csv";
import { HEADLINE_WIDTH, toHtml } from "./html";
import { toMarkdown } from "./text";

/** The files that are made from the results. One with nothing to show is undefined. */
export function reportFiles(entries: readonly Entry[]): Record<string, string | undefined> {
  const summary = summarise(entries.map(({ record }) => record));
  const environment = section("environment", "Environment", [machinesTable(entries)], [commandsTable(entries)]);
  const all = [...sections(summary), environment];
  const markdown = all.flatMap(({ title, tables, details }) => [
    `## ${title}\n`,
    ...[...tables, ...details].map(toMarkdown),
  ]);
  const sheets = KINDS.map((kind) => {
    const own = entries.filter(({ record }) => record.kind === kind);
    return [`${kind}.csv`, own.length > 0 ? toCsv(own) : undefined];
  });
  return {
    "report.html": toHtml(all, summary),
    "tables.md": markdown.join("\n"),
    "headline.svg": headlineFigure(summary.contests, HEADLINE_WIDTH),
    ...Object.fromEntries(sheets),
  };
}

/** A file from an earlier report that this one does not have is removed, or it would pass for current. */
export function writeReport(folder: string, entries: readonly Entry[]): void {
  for (const [name, text] of Object.entries(reportFiles(entries))) {
    if (text === undefined) rmSync(join(folder, name), { force: true });
    else writeAtomically(join(folder, name), text);
  }
}
