import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { openFile, readMatrixFile, readVectorFile } from "@spal/io/node";
import { generateProblem, problemNames } from "@spal/problems";
import { expect, it } from "vitest";
import { silentProgress } from "../src/terminal/progress";
import { distance, readColumns, refusal, spal, spalJson, sparseTimes, useScratchFolder } from "./helpers";

const CAVITY = "cavity --level 3 --nu 0.1 --picard-steps 2";

useScratchFolder();

it("writes a folder and a workspace that hold the system of --problem", async () => {
  expect((await spal(`generate ${CAVITY} --out new/folder`)).status).toBe(0);
  expect((await spal(`generate ${CAVITY} --out p.mat`)).status).toBe(0);
  expect(readdirSync("new/folder")).toEqual(["K.mtx", "rhs.mtx"]);
  const [K, b] = [await readMatrixFile("new/folder/K.mtx"), await readVectorFile("new/folder/rhs.mtx")];
  for (const system of [`--problem ${CAVITY}`, "p.mat", "new/folder/K.mtx --rhs new/folder/rhs.mtx"]) {
    expect(await spalJson(`solve ${system} --out z.txt`)).toMatchObject({ n: 162, m: 25 });
    expect(distance(sparseTimes(K, readColumns("z.txt")[0]), b)).toBeLessThan(1e-8);
  }
  const workspace = await openFile("p.mat");
  const { G } = generateProblem("cavity", { level: 3, viscosity: 0.1, picardSteps: 2 });
  expect(workspace.variables.map(({ name }) => name)).toEqual(["G", "B", "f", "g"]);
  expect((await workspace.matrix({ variable: "G" })).toDense()).toEqual(G.toDense());
});

it("writes fields for ParaView, and reports each stage", async () => {
  const stages = [];
  const progress = { ...silentProgress, visible: true, show: (text) => stages.push(text) };
  const line = `solve --problem ${CAVITY} --method spal --Q pressure-mass --out flow.vtu`;
  expect((await spal(line, progress)).stdout).toMatch(/^\[G B; −Bᵀ 0\].*Q as given/s);
  expect(stages.join("\n")).toMatch(/Picard step 2 of 2.*Setting up.*Writing flow.vtu/s);
  expect(readFileSync("flow.vtu", "latin1")).toMatch(/<VTKFile.*"velocity".*<\/VTKFile>/s);
  expect(readdirSync(".")).toEqual(["flow.vtu"]);
});

it("names every problem in its help", async () => {
  const { stdout } = await spal("generate --help");
  for (const name of problemNames) expect(stdout).toContain(name);
});

it.each([
  ["pipe --level 3 --nu 1 --out p", /no problem "pipe".*cavity, obstacle/],
  ["step --nu 1 --out p", /--level, from 3 to/],
  ["step --level 40 --nu 1 --out p", /--level must be a whole number from 3 to/],
  ["step --level 3 --nu 0 --out p", /--nu/],
  ["stokes-darcy --level 2 --nu 1 --picard-steps 1 --out p", /--picard-steps/],
  [`${CAVITY}`, /--out/],
  [`${CAVITY} --out K.mtx`, /folder or a .mat file/],
  [`${CAVITY} --out file`, /a file, not a folder/],
  [`${CAVITY} --out file/inside`, /not a directory/],
  [`${CAVITY} --out taken`, /rhs.mtx: It is not a regular file/],
])("refuses %s and leaves nothing behind", async (line, message) => {
  writeFileSync("file", "");
  mkdirSync("taken/rhs.mtx", { recursive: true });
  expect(await refusal(`generate ${line}`)).toMatch(message);
  expect(readdirSync(".", { recursive: true })).toHaveLength(3);
});
