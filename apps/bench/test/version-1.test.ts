// The fixtures were written by the first release, with one run of each command.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { reportFiles } from "../src/output/report";
import { parsePeer } from "../src/peers/catalogue";
import { race } from "../src/peers/race";
import { readResults } from "../src/results/file";
import { Journal } from "../src/results/journal";
import { KINDS } from "../src/results/records";
import { duration } from "../src/tables/table";
import { scratch } from "./support";

const FOLDER = fileURLToPath(new URL("fixtures/version-1", import.meta.url));
/** Under a name that keeps the formatter away. */
const RESULTS = join(FOLDER, "results.json.txt");
const { entries } = JSON.parse(readFileSync(RESULTS, "utf8"));
const races = entries.map(({ record }) => record).filter(({ kind }) => kind === "peers");

test("its results open whole, and every time of its race is in the tables", () => {
  expect(readResults([RESULTS])).toEqual(entries);
  const files = reportFiles(entries);
  for (const kind of KINDS) expect(files[`${kind}.csv`]).toContain(`"${kind}"`);
  for (const { seconds, warmSeconds, furtherSeconds } of races) {
    for (const time of [seconds, warmSeconds, furtherSeconds]) expect(files["tables.md"]).toContain(duration(time));
  }
  expect(files["headline.svg"]).toContain("cavity 2");
  expect(files["report.html"]).not.toMatch(/NaN|undefined/);
});

test("its journal opens whole, and its race is resumed without a new run", async () => {
  const folder = scratch();
  cpSync(FOLDER, folder, { recursive: true });
  const journal = new Journal(folder, { ...entries[0].environment, build: "later" }, { anyBuild: true });
  expect(journal.entries).toEqual(entries);
  const [{ system, tolerance, cores, timeLimit }] = races;
  await race({
    facts: { label: system, shapes: {}, symmetric: false, floating: true, components: 2 },
    peers: ["mumps-amf", "mathjs", "gmres-ilu"].map(parsePeer),
    ...{ rounds: 1, finalists: 3, tolerance, cores, timeLimit, journal },
    lacks: () => undefined,
    onProgress() {},
    run: () => expect.unreachable(),
  });
  expect(journal.resumed).toBe(4);
});
