import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeFile } from "@spal/io/node";
import { CsrMatrix } from "@spal/kernels";
import { expect, test } from "vitest";
import { requestedSystems } from "../src/commands/flags";
import { Python } from "../src/processes/python";
import { SystemCache } from "../src/systems/cache";
import { FAMILIES } from "../src/systems/corpus";
import { inputWithNewValues, withNewValues } from "../src/systems/new-values";
import { symmetrizingSigns } from "../src/systems/structure";
import { scratch } from "./support";

const inApp = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const flags = { problems: ["corpus"], levels: [3], nu: [0.1], sizes: ["small"], seeds: [0] };
const hasScipy = spawnSync("/usr/bin/python3", ["-c", "import scipy"]).status === 0;

async function readyMade(corpus, corner, multipliers = [2]) {
  const folder = join(corpus, "mpc-small");
  mkdirSync(folder, { recursive: true });
  const rows = [
    [corner, 1, 1],
    [1, 3, 1],
    [1, 1, 0],
  ];
  await writeFile(join(folder, "K.npz"), CsrMatrix.fromDense(rows));
  await writeFile(join(folder, "b.npy"), Float64Array.of(1, 2, 3));
  await writeFile(join(folder, "multipliers.npy"), Float64Array.from(multipliers));
  const [request] = requestedSystems({ ...flags, problems: ["mpc"], corpus });
  return new SystemCache(join(corpus, "cache"), () => {}, "one").load(request);
}

test("groups, families and generated problems can be mixed, and nothing is asked for twice", () => {
  const requests = requestedSystems({ ...flags, problems: ["cavity", "corpus-kkt", "mpc"], seeds: [0, 7] });
  expect(requests).toHaveLength(1 + 4 * 2);
  expect(requests.slice(0, 3)).toEqual([
    { problem: "cavity", level: 3, viscosity: 0.1 },
    { problem: "network-lp", size: "small", seed: 0 },
    { problem: "network-lp", size: "small", seed: 7 },
  ]);
});

test("the generator has the families that the command offers", () => {
  const files = readdirSync(inApp("python/corpus")).filter((file) => file.endsWith(".py"));
  const code = files.map((file) => readFileSync(inApp(`python/corpus/${file}`), "utf8")).join("");
  const defined = [...code.matchAll(/def (\w+)\(n: float, rng/g)].map(([, name]) => name.replace("_", "-"));
  expect(defined.sort()).toEqual(FAMILIES.toSorted());
});

test("a ready-made system is read again once it changes, and a missing or faulty one is refused", async () => {
  const corpus = scratch();
  expect(() => requestedSystems({ ...flags, corpus })).toThrow(/There is no .*cylinder2d-small.K\.npz/);
  const [first, second] = [await readyMade(corpus, 2), await readyMade(corpus, 5)];
  expect(first.label).toMatchObject({ problem: "mpc", size: "small", n: 2, m: 1 });
  expect([first, second].map((system) => system.matrix("K").get(0, 0))).toEqual([2, 5]);
  await expect(readyMade(corpus, 2, [3])).rejects.toThrow(/rising indices from 0 to 2/);
});

test("without Python, the corpus names the command that installs it", async () => {
  const folder = scratch();
  const cache = new SystemCache(folder, () => {}, "one", { findPython: () => Python.find(join(folder, "no"), folder) });
  await expect(cache.load({ problem: "mpc", size: "small", seed: 0 })).rejects.toThrow(/does not run.*install-peers/);
  expect(readdirSync(folder)).toEqual([]);
});

test("any build takes what another generator made", async () => {
  const folder = scratch();
  const load = (generator, level) =>
    new SystemCache(folder, () => {}, generator, { anyBuild: true }).load({ problem: "cavity", level, viscosity: 0.1 });
  const made = await load("one", 2);
  expect((await load("two", 2)).folder).toBe(made.folder);
  expect((await load("two", 3)).label.level).toBe(3);
});

test("new values keep the pattern and the symmetry, and are the same in blocks", async () => {
  const system = await new SystemCache(scratch(), () => {}, "one").load({
    problem: "stokes-darcy",
    level: 2,
    viscosity: 1,
  });
  const [old, { K, b }, { G, B, f, g }] = [system.matrix("K"), withNewValues(system), inputWithNewValues(system)];
  expect(K.column).toEqual(old.column);
  expect(K.value.filter((value, k) => value !== old.value[k]).length).toBeGreaterThan(K.entries / 2);
  expect(symmetrizingSigns(K)).toEqual(symmetrizingSigns(old));
  const joined = CsrMatrix.fromBlocks([
    [G, B],
    [B.transpose().scale(-1), null],
  ]);
  expect([joined.value, Float64Array.of(...f, ...g)]).toEqual([K.value, b]);
});

test.skipIf(!hasScipy)(
  "a race on a generated family checks the solutions for old and new values (needs SciPy)",
  () => {
    const cwd = scratch();
    const peers = ["superlu-colamd", "ldl", "libmumps-single-metis-serial"];
    const args = `peers --problems network-lp --seeds 3 --rounds 1 --threads 1 --peers ${peers} --cache cache --out out`;
    const run = spawnSync(process.execPath, [inApp("dist/main.js"), ...args.split(" "), "--markdown"], { cwd });
    expect(`${run.stdout}`).toMatch(/^\| network-lp small, seed 3 \| [\d,]+ \|/m);
    const records = JSON.parse(readFileSync(join(cwd, "out/results.json"), "utf8")).entries.map(({ record }) => record);
    const ran = records.filter(({ status }) => status !== "missing");
    expect(ran.map(({ peer }) => peer)).toEqual(expect.arrayContaining(["spal", "superlu"]));
    for (const record of ran.filter(({ peer }) => peer !== "superlu")) {
      expect(record.failures).toBeUndefined();
      expect(record).toMatchObject({
        status: "solved",
        warmSeconds: expect.any(Number),
        updateSeconds: expect.any(Number),
      });
    }
  },
  180_000,
);
