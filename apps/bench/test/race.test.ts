import { join } from "node:path";
import { expect, test } from "vitest";
import { parsePeer } from "../src/peers/catalogue";
import { race } from "../src/peers/race";
import { contests } from "../src/peers/standings";
import { askOnce } from "../src/processes/child";
import { Python } from "../src/processes/python";
import { Journal } from "../src/results/journal";
import { contestTable } from "../src/tables/peers";
import { environment, label, peerRun, scratch } from "./support";

/** A race in which `secondsOf` stands in for the solvers. */
async function pretend(peers, secondsOf, more = {}) {
  const runs = [];
  const journal = new Journal(more.folder ?? scratch(), environment);
  await race({
    facts: { label: label(), shapes: {}, symmetric: false, floating: true, components: 2 },
    peers: peers.map(parsePeer),
    ...{ rounds: 3, finalists: 2, tolerance: 1e-10, cores: 2, timeLimit: 30, journal },
    lacks: () => undefined,
    onProgress() {},
    async run({ name }, { timeLimit }) {
      runs.push(name);
      const seconds = secondsOf(name);
      return seconds > timeLimit ? { status: "time limit" } : { status: "solved", seconds, residual: 0 };
    },
    ...more,
  });
  return { runs, contest: contests(journal.entries.map(({ record }) => record))[0] };
}

test("entrants take turns, a slow one runs once, and a second race repeats nothing", async () => {
  const folder = scratch();
  const go = () => pretend(["mumps-amf", "mathjs"], (name) => ({ spal: 1, mathjs: 99 })[name] ?? 4, { folder });
  const { runs, contest } = await go();
  expect(runs).toEqual(["spal", "mumps-amf", "mathjs", "mumps-amf", "spal", "spal", "mumps-amf"]);
  expect(contestTable(contest).rows.map((row) => row.slice(0, 3))).toEqual([
    ["SPAL", "1.00 s", ""],
    ["MUMPS", "4.00 s", "0.25 (0.25–0.25)"],
    ["math.js", "over 30.0 s", ""],
  ]);
  expect(await go()).toEqual({ runs: [], contest });
});

test("screening finds the best combination, on no more cores than SPAL has", async () => {
  const gain = { pord: 0.8, ranks: 0.7, threads: 0.9, lax: 0.9, nullpivots: 1.5 };
  const secondsOf = (name) => name.split("-").reduce((time, word) => time * (gain[word] ?? 1), 1);
  const two = await pretend(["mumps"], secondsOf);
  expect(two.contest.peers[0]).toMatchObject({ runs: 3, sample: { configuration: "mumps-pord-ranks-lax" } });
  expect(two.runs.filter((name) => /symmetric|ranks.*threads/.test(name))).toEqual([]);
  const one = await pretend(["mumps"], secondsOf, { cores: 1 });
  expect(one.contest.peers[0].sample.configuration).toBe("mumps-pord-lax");
});

test("with no Python, the peer is reported as missing and nothing runs in its place", async () => {
  const folder = scratch();
  const python = await Python.find(join(folder, "python3"), folder);
  const { runs, contest } = await pretend(["mumps"], () => 1, { folder, lacks: (needs) => python.lacks(needs) });
  expect(new Set(runs)).toEqual(new Set(["spal"]));
  const row = contestTable(contest).rows[1];
  expect(row.slice(0, 3)).toEqual(["MUMPS", "missing", ""]);
  expect(row.at(-1)).toMatch(/python3 does not run/);
  expect((await pretend(["mumps"], () => 1, { folder })).contest.peers[0].solved).toBe(true);
});

test("runs are paired within their heat, and a wrong answer never wins", () => {
  const [{ peers }] = contests([
    peerRun("spal", 1),
    peerRun("mumps-amf", 2),
    peerRun("spal", 3, { heat: "slow hour" }),
    peerRun("mumps-pord", 4, { heat: "slow hour" }),
    peerRun("umfpack-auto", 0.1, { status: "inaccurate" }),
  ]);
  expect(peers.map(({ sample, ratio }) => [sample.configuration, ratio.median])).toEqual([
    ["mumps-pord", 0.75],
    ["umfpack-auto", Number.NaN],
  ]);
});

test.each(["pardiso", "constructor", "mumps-best", "superlu-colamd-ranks"])("%s is no peer", (name) => {
  expect(() => parsePeer(name)).toThrow(/Choose from/);
});

test("a child's chatter is ignored, and its death or silence is an error", async () => {
  const node = (code) => ({ command: process.execPath, args: ["-e", code] });
  expect(await askOnce(node(`console.log('noise\\n@bench {"seconds":2}')`))).toEqual({ seconds: 2 });
  await expect(askOnce(node("process.exit(7)"))).rejects.toThrow("status 7");
  await expect(askOnce(node("setTimeout(() => {}, 60000)"), 0.01)).rejects.toThrow("no answer");
});
