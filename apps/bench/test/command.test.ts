import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { scratch } from "./support";

const BUILT = fileURLToPath(new URL("../dist/main.js", import.meta.url));
const PAPER = "paper --problems cavity --levels 2 --nu 0.1 --methods default --omega 0.1 --cache cache --out out";

function paper(cwd, ...modules) {
  const args = [BUILT, ...PAPER.split(" "), "--no-report", ...modules.flatMap((module) => ["--inner", module])];
  return spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
}

const plugIn = (create) =>
  `import { ${create} } from "@spal/solvers"; export default { ...${create}(), name: "mine" };`;

test("a plug-in outside the workspace imports the library, and its rows are those of its present text", () => {
  const folder = scratch();
  const [first, edited, restored] = ["innerGmres", "minimalGradient", "innerGmres"].map((create) => {
    writeFileSync(join(folder, "it's mine.mjs"), plugIn(create));
    expect(paper(folder, "it's mine.mjs")).toMatchObject({ status: 0 });
    const { entries } = JSON.parse(readFileSync(join(folder, "out/results.json"), "utf8"));
    expect(entries.map(({ record }) => record)).toMatchObject([{ method: "default" }, { converged: true }]);
    return entries[1];
  });
  expect(edited.record.total).toBeGreaterThan(first.record.total);
  expect(restored).toEqual(first);
  expect(first.environment.command).toContain("--inner 'it'\\''s mine.mjs'");
});

test("two plug-ins of one name are refused", () => {
  const folder = scratch();
  for (const name of ["a.mjs", "b.mjs"]) writeFileSync(join(folder, name), plugIn("innerGmres"));
  const { status, stderr } = paper(folder, "a.mjs", "b.mjs");
  expect(status).toBe(2);
  expect(stderr).toContain('a.mjs and b.mjs both have the name "mine"');
});
