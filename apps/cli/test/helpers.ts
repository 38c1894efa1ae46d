import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterEach, beforeEach, expect } from "vitest";
import { run } from "../src/run";
import { silentProgress } from "../src/terminal/progress";

export const BUILT = fileURLToPath(new URL("../dist/main.js", import.meta.url));

const words = (line) => (Array.isArray(line) ? line : line.split(" ").filter(Boolean));

/** Runs each test of a file in an empty folder of its own. */
export function useScratchFolder() {
  const home = process.cwd();
  beforeEach(() => process.chdir(mkdtempSync(join(tmpdir(), "spal-cli-"))));
  afterEach(() => {
    const folder = process.cwd();
    process.chdir(home);
    rmSync(folder, { recursive: true });
  });
}

/** Runs a command line in this process. */
export async function spal(line, progress = silentProgress) {
  const result = { stdout: "", stderr: "", status: -1 };
  result.status = await run(words(line), {
    write: (text) => (result.stdout += text),
    writeError: (text) => (result.stderr += text),
    colours: false,
    progress,
  });
  return result;
}

export async function spalJson(line, expectedStatus = 0) {
  const { status, stdout, stderr } = await spal([...words(line), "--json"]);
  expect({ status, stderr }).toEqual({ status: expectedStatus, stderr: "" });
  return JSON.parse(stdout);
}

/** Runs a command line that must be refused, and returns the message. */
export async function refusal(line) {
  const { status, stderr } = await spal(line);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^spal: /);
  expect(stderr).not.toMatch(/internal error|\n\s+at /);
  return stderr;
}

export const spawnSpal = (line) => spawnSync(process.execPath, [BUILT, ...words(line)], { encoding: "utf8" });

export function writeMatrix(path, rows) {
  const entries = rows.flatMap((row, i) => row.flatMap((value, j) => (value ? [`${i + 1} ${j + 1} ${value}\n`] : [])));
  const size = `${rows.length} ${rows[0].length} ${entries.length}`;
  writeFileSync(path, `%%MatrixMarket matrix coordinate real general\n${size}\n${entries.join("")}`);
}

export function writeColumns(path, ...columns) {
  const size = `${columns[0].length} ${columns.length}`;
  writeFileSync(path, `%%MatrixMarket matrix array real general\n${size}\n${columns.flat().join("\n")}\n`);
}

/** The columns of a .txt file, read without the library. */
export function readColumns(path) {
  const lines = readFileSync(path, "utf8").trim().split("\n");
  return transpose(lines.map((line) => line.split(" ").map(Number)));
}

export const transpose = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));

export const times = (rows, z) => rows.map((row) => row.reduce((sum, value, j) => sum + value * z[j], 0));

export function sparseTimes({ rows, rowStart, column, value }, z) {
  return Array.from({ length: rows }, (_, i) => {
    let sum = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) sum += value[k] * z[column[k]];
    return sum;
  });
}

const norm = (v) => Math.sqrt(v.reduce((sum, entry) => sum + entry * entry, 0));

/** ‖v − reference‖ / ‖reference‖. */
export function distance(v, reference) {
  expect(v.length).toBe(reference.length);
  return norm(Array.from(v, (entry, i) => entry - reference[i])) / norm(reference);
}

/** Symmetric coupling, an unsymmetric G, and a multiplier in every third place. */
export const K = [
  [4, -1, 1, 0, 0, 0],
  [-2, 3, -0.5, 0, 0, 0],
  [1, -0.5, 0, 0, 0, 0],
  [0, 0, 0, 2.5, 0, 1],
  [0, 0, 0, 0, 5, 2],
  [0, 0, 0, 1, 2, 0],
];
export const Z = [1, -2, 3, -4, 5, -6];

/** K.mtx, and b.mtx for the solution Z. */
export function writeSystem() {
  writeMatrix("K.mtx", K);
  writeColumns("b.mtx", times(K, Z));
}
