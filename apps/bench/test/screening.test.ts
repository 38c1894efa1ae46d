import { expect, test } from "vitest";
import { parsePeer } from "../src/peers/catalogue";
import { race, screenAll } from "../src/peers/race";
import { Journal } from "../src/results/journal";
import { environment, scratch } from "./support";

const system = (size, n, seed = 0) => ({
  id: `mpc-${size}-${seed}`,
  name: "mpc",
  problem: "mpc",
  size,
  n,
  m: 1,
  entries: n,
});

/** Conditions in which `figuresOf` stands in for the solvers. */
function pretend(label, figuresOf, more = {}) {
  const runs = [];
  const conditions = {
    facts: { label, shapes: {}, symmetric: true, floating: false, components: 1 },
    ...{ tolerance: 1e-8, cores: 2, timeLimit: 30, rounds: 1, finalists: 3 },
    journal: new Journal(scratch(), environment),
    lacks: () => undefined,
    onProgress() {},
    async run({ name }, { timeLimit }) {
      runs.push(name);
      const figures = figuresOf(name);
      return figures.seconds > timeLimit ? { status: "time limit" } : { status: "solved", residual: 0, ...figures };
    },
    ...more,
  };
  return { runs, conditions, records: () => conditions.journal.entries.map(({ record }) => record) };
}

const timesOf = (seconds, warmSeconds = seconds, updateSeconds = warmSeconds) => ({
  seconds,
  warmSeconds,
  updateSeconds,
});
const byWords = (gain) => (name) => timesOf(name.split("-").reduce((time, word) => time * (gain[word] ?? 1), 1));
const PEERS = ["libmumps", "ldl"].map(parsePeer);

async function screened(label, figuresOf, more) {
  const { conditions, records } = pretend(label, figuresOf, more);
  await screenAll(conditions, PEERS);
  return records();
}

async function raced(label, screening, more = {}) {
  const { runs, conditions } = pretend(label, () => timesOf(1), more);
  await race({ peers: PEERS, ...conditions, screening });
  return runs;
}

test("settings are screened one at a time, and a later race runs only the winner", async () => {
  const screening = await screened(system("medium", 1e5), byWords({ double: 0.9, qamd: 0.8, ranks: 0.7, ldl: 9 }));
  expect(screening.length).toBeLessThanOrEqual(8);
  expect(screening.at(-1)).toMatchObject({ configuration: "ldl", status: "time limit" });
  expect(await raced(system("medium", 1.02e5, 7), screening, { variants: ["default", "blas"] })).toEqual([
    "spal",
    "spal-blas",
    "libmumps-double-qamd-ranks",
  ]);
});

test("a peer that only one ordering and double precision save is found", async () => {
  const figuresOf = (name) => ({ ...timesOf(1), status: /double-qamd/.test(name) ? "solved" : "inaccurate" });
  const [, winner] = await raced(system("small", 1e4), await screened(system("small", 1e4), figuresOf));
  expect(winner).toMatch(/double-qamd/);
});

test("on one core, and without METIS, the screening starts from what can run", async () => {
  const lacks = (needs) => (needs.includes("libmetis") ? "no METIS" : undefined);
  const screening = await screened(system("small", 1e4), byWords({}), { cores: 1, lacks });
  const ran = screening.filter(({ status }) => status === "solved").map(({ configuration }) => configuration);
  expect(ran).toEqual([
    "libmumps-single-amf-serial",
    "libmumps-double-amf-serial",
    "libmumps-single-qamd-serial",
    "ldl",
  ]);
});

test("the best at each time races, from the screened system that is nearest in size", async () => {
  const medium = (name) => (name === "ldl" ? timesOf(2, 2, 0.1) : timesOf(/single-metis-threads/.test(name) ? 1 : 1.5));
  const screening = [
    ...(await screened(system("small", 1e4), byWords({ ldl: 0.1 }))),
    ...(await screened(system("medium", 1e5), medium)),
  ];
  const large = system("large", 5e5);
  expect(await raced(large, screening)).toEqual(["spal", "libmumps-single-metis-threads", "ldl"]);
  expect(await raced(large, screening, { timings: ["warm"] })).toEqual(["spal", "libmumps-single-metis-threads"]);
  expect(await raced(system("small", 1e4, 7), screening)).toEqual(["spal", "ldl"]);
  // A family that the screening lacks is screened there and then.
  expect((await raced({ ...large, problem: "portfolio" }, screening)).length).toBeGreaterThan(6);
});

test.each(["libmumps-metis", "libmumps-metis-single-threads", "libmumps-single-metis-threads-ranks", "ldl-amd"])(
  "%s is no configuration",
  (name) => expect(() => parsePeer(name)).toThrow(/Choose from/),
);
