import { appendFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mergeEntries, resultsFromJson, resultsToJson } from "../src/results/file";
import { BudgetSpent, Journal } from "../src/results/journal";
import { entriesOf, environment, peerRun, scratch } from "./support";

/** Asks for the keys, and returns those that had to be measured. */
async function measured(journal, keys) {
  const fresh = [];
  for (const key of keys) {
    const record = await journal.measure([key], () => {
      fresh.push(key);
      return peerRun("spal", key);
    });
    expect(record.seconds).toBe(key);
  }
  return fresh;
}

test("a run resumes after an interruption, even one in the middle of a line", async () => {
  const folder = scratch();
  await measured(new Journal(folder, environment), [1, 2]);
  appendFileSync(join(folder, "journal.jsonl"), '\n{"key":"[3]","date":"20');
  expect(await measured(new Journal(folder, environment), [1, 2, 3, 4])).toEqual([3, 4]);
  const journal = new Journal(folder, environment);
  expect(await measured(journal, [3, 4])).toEqual([]);
  expect([journal.resumed, journal.requested.size, journal.entries.length]).toEqual([2, 2, 4]);
});

test("what another build or machine measured is not resumed, and is not lost", async () => {
  const folder = scratch();
  await measured(new Journal(folder, environment), [1]);
  const rebuilt = { ...environment, build: "two" };
  expect(new Journal(folder, rebuilt).entries).toEqual([]);
  expect(new Journal(folder, { ...environment, cores: 8 }, { anyBuild: true }).entries).toEqual([]);
  expect(await measured(new Journal(folder, rebuilt, { anyBuild: true }), [1])).toEqual([]);
  expect(await measured(new Journal(folder, environment, { fresh: true }), [1])).toEqual([1]);
  expect(readdirSync(folder)).toHaveLength(2);
});

test("slices with no time at all still finish the run", async () => {
  const folder = scratch();
  const slice = () => measured(new Journal(folder, environment, { budget: -1 }), [1, 2, 3]);
  await expect(slice()).rejects.toThrow(BudgetSpent);
  await expect(slice()).rejects.toThrow(BudgetSpent);
  expect(await slice()).toEqual([3]);
});

test("the JSON has a version, and is read back as written", () => {
  const entries = entriesOf([peerRun("spal", 0.1 + 0.2), peerRun("mumps-amf", 2)]);
  const text = resultsToJson(entries);
  expect(JSON.parse(text)).toMatchObject({ format: "spal-bench", version: 1 });
  expect(resultsFromJson(text, "a.json")).toEqual(entries);
  expect(resultsToJson(entriesOf([peerRun("spal", 1, { residual: Number.NaN })]))).not.toContain("residual");
});

test.each([
  ['{"format":"spal-bench","version":2,"entries":[]}', /a\.json has version 2/],
  ['{"format":"spal-bench","version":1,"entries":[{}]}', /damaged/],
  ["null", /not a results\.json/],
  ["<html>", /not a results\.json/],
])("%s is refused", (text, reason) => {
  expect(() => resultsFromJson(text, "a.json")).toThrow(reason);
});

test("a merge keeps the later of two like measurements, in whichever order the files come", () => {
  const early = entriesOf([peerRun("spal", 1), peerRun("mumps-amf", 2)]);
  const late = entriesOf([peerRun("spal", 3)], "2026-02-01T00:00:00.000Z");
  for (const files of [
    [early, late],
    [late, early],
  ]) {
    expect(mergeEntries(files.flat()).map(({ record }) => record.seconds)).toEqual([3, 2]);
  }
});
