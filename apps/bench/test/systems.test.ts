import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CsrMatrix } from "@spal/kernels";
import { barzilaiBorwein } from "@spal/solvers";
import { expect, test } from "vitest";
import { requestedProblems } from "../src/commands/flags";
import { measurePaper } from "../src/paper/measure";
import { loadPlugIn } from "../src/paper/plug-in";
import { publishedRuns } from "../src/paper/published";
import { Journal } from "../src/results/journal";
import { SystemCache } from "../src/systems/cache";
import { relativeResidual } from "../src/systems/residual";
import { symmetrizingSigns } from "../src/systems/structure";
import { environment, scratch } from "./support";

const cavity = { problem: "cavity", level: 3, viscosity: 0.05 };

test("a system is generated once for each version of the generator", async () => {
  const folder = scratch();
  const generates = async (generator) => {
    let generated = false;
    await new SystemCache(folder, () => (generated = true), generator).load(cavity);
    return generated;
  };
  expect([await generates("one"), await generates("one"), await generates("two")]).toEqual([true, false, true]);
  expect(readdirSync(folder)).toHaveLength(2);
});

test("the peers are told of a floating pressure and of symmetry", async () => {
  const cache = new SystemCache(scratch(), () => {}, "one");
  expect((await cache.load(cavity)).facts).toMatchObject({ floating: true, symmetric: false });
  expect((await cache.load({ ...cavity, problem: "stokes-darcy" })).facts).toMatchObject({
    floating: false,
    symmetric: true,
  });
  expect([
    ...symmetrizingSigns(
      CsrMatrix.fromDense([
        [2, 1, 3],
        [1, 2, 0],
        [-3, 0, 0],
      ]),
    ),
  ]).toEqual([1, 1, -1]);
  expect(
    symmetrizingSigns(
      CsrMatrix.fromDense([
        [2, 1, 3],
        [1, 2, 1],
        [-3, 1, 0],
      ]),
    ),
  ).toBeUndefined();
  expect(
    symmetrizingSigns(
      CsrMatrix.fromDense([
        [2, 0],
        [1, 2],
      ]),
    ),
  ).toBeUndefined();
});

test("a file that changes is not served from the cache", async () => {
  const folder = scratch();
  const file = join(folder, "K.mtx");
  const load = (corner) => {
    writeFileSync(file, `%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 ${corner}\n1 2 1\n2 1 -1\n`);
    return new SystemCache(folder, () => {}, "one").load({ file });
  };
  const [first, second] = [await load(2), await load(5)];
  expect([...first.vector("b"), ...second.vector("b")]).toEqual([3, -1, 6, -1]);
  expect(second.label.id).not.toBe(first.label.id);
  expect(second.label.name).toContain("b = K·1");
});

test("the residual is relative at any scale", () => {
  for (const scale of [1e-200, 1, 1e200]) {
    const [z, b] = [
      [3, 3],
      [3, 4],
    ].map((vector) => Float64Array.from(vector, (entry) => scale * entry));
    expect(relativeResidual(CsrMatrix.identity(2), z, b)).toBeCloseTo(0.2, 12);
  }
});

test("the four named levels are the paper's 48 systems, and a level out of range is refused at once", () => {
  const problems = ["cavity", "obstacle", "step", "stokes-darcy"];
  const requests = requestedProblems({
    problems,
    levels: ["smallest", "small", "large", "largest"],
    nu: [0.005, 0.01, 0.05],
  });
  expect(requests.map((request) => publishedRuns(request).length)).toEqual(new Array(48).fill(8));
  expect(() => requestedProblems({ problems, levels: [9], nu: [1] })).toThrow(/obstacle has levels/);
});

test("a plug-in is an inner solver, or a function that returns one", async () => {
  const folder = scratch();
  const load = (name, code) => {
    writeFileSync(join(folder, name), code);
    return loadPlugIn(join(folder, name));
  };
  expect((await load("a.mjs", 'export default { name: "a", bind() {} };')).solver.name).toBe("a");
  expect((await load("b.mjs", 'export default () => ({ name: "b", bind() {} });')).solver.name).toBe("b");
  await expect(load("c.mjs", "export default 3;")).rejects.toThrow(/c\.mjs: its default export/);
  await expect(loadPlugIn(join(folder, "none.mjs"))).rejects.toThrow(/Cannot use/);
});

test("plug-ins get rows beside the built-in methods, and one that throws fails alone", async () => {
  const folder = scratch();
  const system = await new SystemCache(folder, () => {}, "one").load(cavity);
  const journal = new Journal(folder, environment);
  const broken = {
    name: "broken",
    bind() {
      throw new Error("No luck.");
    },
  };
  const plugIns = [broken, barzilaiBorwein()].map((solver) => ({ solver, digest: "" }));
  const settings = { methods: ["spalbb", "default"], restart: [], omega: [0.01], plugIns, threads: 1 };
  await measurePaper(system, settings, { journal, onProgress() {} });
  const [spalbb, direct, failed, pluggedIn] = journal.entries.map(({ record }) => record);
  expect(spalbb.residual).toBeLessThanOrEqual(1e-6);
  expect(direct.residual).toBeLessThanOrEqual(1e-10);
  expect(failed).toMatchObject({ converged: false, reason: expect.stringContaining("No luck.") });
  expect(pluggedIn).toMatchObject({ converged: true, total: spalbb.total });
});
