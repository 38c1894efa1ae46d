import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findSplit, solve } from "@spal/solvers";
import { beforeAll, expect, test } from "vitest";
import { residual } from "./cases";
import { TO_SOLVE, TO_SPLIT } from "./default-cases";
import { bundle, describeWithMpi, mpirun } from "./launch";

describeWithMpi("the default solve on three ranks", () => {
  let seen = {};

  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), "spal-mpi-"));
    try {
      const file = join(folder, "seen.json");
      const { status, stderr } = await mpirun(3, [bundle(new URL("./default.ts", import.meta.url)), file]);
      expect(status, stderr).toBe(0);
      seen = JSON.parse(readFileSync(file, "utf8"));
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  test("finds the split that one process finds", () => {
    const splits = TO_SPLIT.map(({ K }) => findSplit({ K }));
    expect(seen.splits).toEqual(
      splits.map(({ evidence, multipliers }) => ({ evidence, multipliers: [...multipliers] })),
    );
    expect(new Set(splits.map(({ evidence }) => evidence)).size).toBe(4);
  });

  test.each(Object.keys(TO_SOLVE))("%s", (name) => {
    const { system, likeOne } = TO_SOLVE[name];
    const result = seen.results[name];
    expect(result.reason).toBe("converged");
    expect(residual(system, result.z)).toBeLessThanOrEqual(1e-8);
    if (!likeOne) return;
    const alone = solve({ K: system.K, b: system.b }, { memoryLimit: 1 });
    expect(result.choices.preconditioner).toBe(alone.choices.preconditioner);
    expect(result.totalIterations).toBeLessThanOrEqual(1.5 * alone.totalIterations);
  });

  test("turns to Schwarz where multigrid fails", () => {
    expect(seen.results.indefinite.choices.preconditioner).toMatch(/^schwarz/);
  });

  test("gives the same bits with threads", () => expect(seen.results.threaded.z).toEqual(seen.results.cavity.z));

  test("gives the same bits in the memory of K", () =>
    expect(seen.results.overwritten.z).toEqual(seen.results.cavity.z));

  test("stops when one rank asks", () => {
    expect(seen.results.stopped).toMatchObject({ reason: "stopped", converged: false, totalIterations: 4 });
  });

  test("does not call a system without a solution solved", () => {
    expect(seen.results.leaking.converged).toBe(false);
    expect(seen.results.leaking.message).toMatch(/inconsistent|no solution/i);
  });

  test("frees its memory", () => expect(seen.leaked).toBe(0));
});
