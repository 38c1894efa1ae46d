import { distinct, groupBy } from "../collections";
import type { Entry } from "../results/records";
import { type Table, words } from "./table";

export function machinesTable(entries: readonly Entry[]): Table {
  const rows = entries.map(({ environment: { processor, cores, memoryBytes, platform, node, build, peers } }) =>
    JSON.stringify([
      `${processor}, ${cores} cores, ${(memoryBytes / 2 ** 30).toFixed(0)} GiB, ${platform}`,
      node,
      build,
      peers ?? "",
    ]),
  );
  const columns = words("Machine", "Node", "Library build", "Peers");
  return { title: "Hardware and software", columns, rows: distinct(rows).map((row) => JSON.parse(row)) };
}

export function commandsTable(entries: readonly Entry[]): Table {
  const rows = groupBy(entries, ({ environment }) => `${environment.build} ${environment.command}`).map(
    ([{ date, environment }]) => [date.slice(0, 10), environment.build, environment.command],
  );
  return { title: "Commands", columns: words("Date", "Library build", "Command"), rows };
}
