import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { CsrMatrix, spalbb } from "@spal/solvers";
import { describe, expect, test } from "vitest";
import { dataPath, describeWithData } from "../../../test/data";
import { generateProblem } from "../src";
import { nodeCount } from "../src/elements/mesh";
import { cavity, obstacle, step } from "../src/flow/flows";
import { flowMesh } from "../src/flow/oseen";
import { squareMesh } from "../src/flow/stokes-darcy";
import { distance, largest, norm, readTable, residualOf, solveTightly, sum } from "./helpers";

// SPAL_TEST_ALL=1 adds the large fingerprints and all 60 runs of SPALBB, which take a few minutes.
const all = Boolean(process.env.SPAL_TEST_ALL);
const published = readTable("published.tsv");
const flows = { cavity, obstacle, step };

test("all 16 meshes have the published sizes", () => {
  expect(new Set(published.map(({ problem, level }) => problem + level)).size).toBe(16);
  for (const { problem, level, n, m } of published) {
    const [mesh, fields] =
      problem === "stokes-darcy" ? [squareMesh(1, level), 3] : [flowMesh(flows[problem], level), 2];
    expect([problem, level, fields * nodeCount(mesh), mesh.vertices.length]).toEqual([problem, level, n, m]);
  }
});

/** The columns of fingerprints.tsv for one problem. */
function fingerprint(name, level, viscosity) {
  const problem = generateProblem(name, { level, viscosity });
  const { G, B, f, g } = problem;
  const { x, y } = solveTightly(problem, 1e-12);
  const mean = name === "cavity" ? sum(y) / y.length : 0;
  return {
    n: B.rows,
    m: B.columns,
    G: norm(G.value),
    "G-Gt": norm(G.add(G.transpose(), -1).value),
    B: norm(B.value),
    f: norm(f),
    g: norm(g),
    x: norm(x),
    y: norm(y.map((value) => value - mean)),
  };
}

describe("fingerprints", () => {
  const rows = readTable("fingerprints.tsv").filter(({ n }) => all || n < 20_000);
  test.each(rows)("$problem, level $level, ν = $nu", ({ problem, level, nu, ...expected }) => {
    const found = fingerprint(problem, level, nu);
    for (const [key, value] of Object.entries(expected))
      expect(Math.abs(found[key] / value - 1), key).toBeLessThan(1e-7);
  });
});

describe("SPALBB takes the published number of steps, within 15%", () => {
  test.each(published.filter(({ nu }) => (all ? nu > 0 : nu === 0.05)))("$problem, ν = $nu", (row) => {
    const problem = generateProblem(row.problem, { level: row.level, viscosity: row.nu });
    for (const omega of all ? ["1e-1", "1e-2", "1e-3", "1e-4", "1e-5"] : ["1e-2", "1e-4"]) {
      const result = spalbb(problem, { omega: Number(omega), tolerance: 1e-6 });
      expect(residualOf(problem, result)).toBeLessThanOrEqual(1e-6);
      expect(Math.abs(result.totalIterations / row[omega] - 1), omega).toBeLessThan(0.15);
    }
  });
});

describeWithData("entry by entry against IFISS", () => {
  /** The numbers on each line of a Matrix Market file, after the size line. */
  function readLines(...path) {
    const lines = gunzipSync(readFileSync(dataPath("reference", ...path)))
      .toString()
      .trim()
      .split("\n");
    return lines
      .filter((line) => !line.startsWith("%"))
      .slice(1)
      .map((line) => line.trim().split(/\s+/).map(Number));
  }

  test.each([
    ["cavity", 6, 0.01],
    ["obstacle", 5, 0.005],
    ["step", 5, 0.05],
  ])("%s, level %d, ν = %d", (name, level, viscosity) => {
    const { G, B, f, g } = generateProblem(name, { level, viscosity });
    const K = CsrMatrix.fromBlocks([
      [G, B],
      [B.transpose().scale(-1), null],
    ]);
    const folder = `${name}-${level}-${viscosity}`;
    const entries = readLines(folder, "K.mtx.gz");
    const reference = CsrMatrix.fromTriplets({
      rows: K.rows,
      columns: K.columns,
      row: entries.map(([i]) => i - 1),
      column: entries.map(([, j]) => j - 1),
      value: entries.map(([, , value]) => value),
    });
    expect(K.entries).toBe(reference.entries);
    expect(largest(K.add(reference, -1).value)).toBeLessThan(1e-9);
    expect(distance([...f, ...g], readLines(folder, "rhs.mtx.gz").flat())).toBeLessThan(1e-9);
  });
});
