import { readFileSync } from "node:fs";
import { readMatrixFile, readVectorFile } from "@spal/io/node";
import { solve } from "@spal/solvers";
import { expect, test } from "vitest";
import { dataPath, describeWithData } from "../../../test/data";
import { residualOf } from "../../../test/linear-algebra";

describeWithData("the published iteration counts", () => {
  test.each([
    ["step", "5", "0.05"],
    ["cavity", "6", "0.01"],
    ["obstacle", "5", "0.005"],
  ])("%s at level %s, ν = %s", async (problem, level, nu) => {
    const file = (name) => dataPath("reference", `${problem}-${level}-${nu}`, name);
    const [K, b] = [await readMatrixFile(file("K.mtx.gz")), await readVectorFile(file("rhs.mtx.gz"))];
    const runs = readFileSync(dataPath("reference", "published-runs.tsv"), "utf8")
      .split("\n")
      .map((line) => line.split("\t"))
      .filter((run) => run[0] === problem && run[1] === nu && run[2] === level && run[5] !== "bicgstab");
    expect(runs).toHaveLength(7);
    for (const [, , , , m, method, parameter, , outer, total] of runs) {
      const options = { method, tolerance: 1e-6, [method === "gmres" ? "restart" : "omega"]: Number(parameter) };
      const result = solve({ K, b, multipliers: { last: Number(m) } }, options);
      const label = `${method} ${parameter}`;
      expect(residualOf(K, result.z, b), label).toBeLessThanOrEqual(1e-6);
      expect(Math.abs(result.totalIterations / Number(total) - 1), label).toBeLessThanOrEqual(
        method === "gmres" ? 0.05 : 0.15,
      );
      if (method === "spalbb")
        expect(Math.abs(result.outerIterations / Number(outer) - 1), label).toBeLessThanOrEqual(0.15);
    }
  });
});
