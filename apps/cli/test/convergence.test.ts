import { expect, it } from "vitest";
import { refusal, spal, spalJson, useScratchFolder, writeMatrix, writeSystem } from "./helpers";

useScratchFolder();

/** η = −1. */
const INDEFINITE = [
  [2, 1, 0, 0],
  [1, 2, 0, 0],
  [0, 0, -1, 1],
  [0, 0, 1, 0],
];

it("estimates η, the range of ω and the contraction", async () => {
  writeMatrix("K.mtx", INDEFINITE);
  const line = "inspect K.mtx --multipliers last:1 --omega 0.4";
  const { diagnostics } = await spalJson(line);
  expect(diagnostics.eta.estimate).toBeCloseTo(-1, 8);
  expect(diagnostics.omegaLimit.estimate).toBeCloseTo(0.5, 8);
  expect(diagnostics.contraction.estimate).toBeCloseTo(2 / 3, 8);
  const { stdout } = await spal(line);
  expect(stdout).toMatch(/Convergence \(estimates.*\n +η +about -1\n.*below about 0.5\n.*about 0.667 .* at ω = 0.4\n/);
  expect(stdout).toMatch(/BB condition +fails .*M is not positive definite/);
});

it("estimates unasked for a small matrix, and spells out an infinite limit", async () => {
  writeSystem();
  expect((await spalJson("inspect K.mtx")).diagnostics.omegaLimit.estimate).toBe("Infinity");
  expect((await spal("inspect K.mtx")).stdout).toMatch(/for every ω > 0/);
  expect((await spalJson("inspect K.mtx --no-diagnostics")).diagnostics).toBeUndefined();
});

it("refuses flags that cannot apply", async () => {
  writeMatrix("B.mtx", [[1, 2]]);
  expect(await refusal("inspect B.mtx --diagnostics")).toMatch(/--diagnostics needs a square matrix/);
  expect(await refusal("inspect B.mtx --no-diagnostics --omega 1")).toMatch(/--omega does not go with/);
});
