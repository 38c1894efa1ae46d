import { contests } from "../peers/standings";
import { type Measurement, ofKind } from "../results/records";
import { stepCosts } from "../steps/summary";
import { contestTable, headlineTable, screeningTable } from "./peers";
import { stepsTable } from "./steps";
import { compact, type Table } from "./table";

export function allTables(records: readonly Measurement[]): Table[] {
  const races = contests(ofKind(records, "peers"));
  return [
    screeningTable(ofKind(records, "peers")),
    ...races.map(contestTable),
    headlineTable(races),
    stepsTable(stepCosts(ofKind(records, "steps"))),
  ]
    .filter((table) => table.rows.length > 0)
    .map(compact);
}
