import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "spal-bench-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const environment = {
  build: "one",
  processor: "A processor",
  cores: 2,
  memoryBytes: 2 ** 33,
  platform: "linux x64",
  node: "v20.0.0",
  command: "peers",
};

export const label = (problem = "cavity", level = 8, viscosity = 0.005) => ({
  id: `${problem}-${level}-${viscosity}`,
  name: `${problem} ${level}`,
  problem,
  level,
  viscosity,
  n: 2 * 4 ** level,
  m: 4 ** (level - 1),
  entries: 40 * 4 ** level,
});

export const peerRun = (configuration, seconds, more = {}) => ({
  kind: "peers",
  system: label(),
  peer: configuration.split("-")[0],
  configuration,
  heat: "heat",
  round: 0,
  cores: 2,
  tolerance: 1e-10,
  timeLimit: 30,
  status: "solved",
  seconds,
  ...more,
});

export const paperRun = (more = {}) => ({
  kind: "paper",
  system: label("step", 5, 0.05),
  method: "spalbb",
  parameter: 0.01,
  threads: 1,
  converged: true,
  reason: "converged",
  outer: 81,
  total: 3657,
  history: [
    [0, 1],
    [3657, 1e-6],
  ],
  ...more,
});

export const entriesOf = (records, date = "2026-01-01T00:00:00.000Z") =>
  records.map((record, k) => ({ key: `${k}`, date, environment, record }));
