import { series } from "../peers/series";
import type { Summary } from "../results/summary";
import { targets } from "../targets/targets";
import { kernelsTable } from "./kernels";
import { agreementTable, paperTables } from "./paper";
import { contestTable, headlineTable, leadersTable, screeningTable } from "./peers";
import { assemblyTable, readingTable } from "./scaling";
import { stepsTable } from "./steps";
import { compact, type Table } from "./table";
import { targetsTable } from "./targets";

export interface Section {
  readonly id: "peers" | "targets" | "paper" | "steps" | "scaling" | "environment";
  readonly title: string;
  readonly tables: readonly Table[];
  /** The tables behind those, which the report keeps folded. */
  readonly details: readonly Table[];
}

export function section(id: Section["id"], title: string, tables: Table[], details: Table[] = []): Section {
  const filled = (list: Table[]): Table[] => list.filter(({ rows }) => rows.length > 0).map(compact);
  return { id, title, tables: filled(tables), details: filled(details) };
}

/** The sections that have something in them. */
export function sections(summary: Summary): Section[] {
  const { contests, peerRuns, paper, steps, kernels, reading, assembly } = summary;
  return [
    section(
      "peers",
      "Peers",
      [...series(contests).map(headlineTable), leadersTable(contests)],
      [...contests.filter(({ ours }) => ours).map(contestTable), screeningTable(peerRuns)],
    ),
    section("paper", "The paper", [agreementTable(paper)], paperTables(paper)),
    section("steps", "Steps and kernels", [stepsTable(steps), kernelsTable(kernels)]),
    section("scaling", "Reading and assembly", [readingTable(reading), assemblyTable(assembly)]),
    section("targets", "Targets", [targetsTable(targets(summary))]),
  ].filter(({ tables }) => tables.length > 0);
}
