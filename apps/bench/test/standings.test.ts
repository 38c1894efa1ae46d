import { expect, test } from "vitest";
import { reportFiles } from "../src/output/report";
import { summarise } from "../src/results/summary";
import { FAMILIES } from "../src/systems/corpus";
import { judge } from "../src/targets/target";
import { targets } from "../src/targets/targets";
import { entriesOf, peerRun } from "./support";

function run(problem, size, configuration, [seconds, warmSeconds, updateSeconds], more = {}) {
  const system = { id: `${problem}-${size}`, name: `${problem} ${size}`, problem, size, n: 9, m: 1, entries: 50 };
  return peerRun(configuration, seconds, {
    system,
    tolerance: 1e-8,
    warmSeconds,
    updateSeconds,
    peakBytes: 1e8,
    ...more,
  });
}

const verdict = (records, claim) => judge(targets(summarise(records)).find((target) => claim.test(target.claim)));

const MUMPS = "libmumps-single-metis-threads";

test("each time is set against the peer that is best at it, and each variant has its own table", () => {
  const files = reportFiles(
    entriesOf([
      run("mpc", "medium", "spal", [6, 2, 1], { peakBytes: 3e8 }),
      run("mpc", "medium", "spal-blas", [3, 1, 1]),
      run("mpc", "medium", "ldl", [3, 8, 4]),
      run("mpc", "medium", MUMPS, [5, 4, 3], { peakBytes: 2e8 }),
      run("mpc", "medium", "libmumps-single-metis-ranks", [9, 9, 0.5]),
    ]),
  );
  const rows = files["tables.md"].split("\n").filter((line) => line.startsWith("| mpc medium | 10 |"));
  expect(rows).toEqual([
    `| mpc medium | 10 | 6.00 s | 3.00 s | 2.00 | 2.00 s | 4.00 s | 0.50 | 1.00 s | 500 ms | 2.00 | 300 MB | 200 MB | 1.50 | ${MUMPS} |`,
    `| mpc medium | 10 | 3.00 s | 3.00 s | 1.00 | 1.00 s | 4.00 s | 0.25 | 1.00 s | 500 ms | 2.00 | 100 MB | 200 MB | 0.50 | ${MUMPS} |`,
  ]);
  for (const figure of ["0.50", "2.00", "0.25"]) expect(files["headline.svg"]).toContain(`>${figure}<`);
});

test("the corpus's mean needs every family, and a failure is never left out of it", () => {
  const race = (family, more) => [
    run(family, "medium", "spal", [1, 1, 1], more),
    run(family, "medium", "spal-iterate", [99, 99, 99]),
    run(family, "medium", MUMPS, [1, 2, 1]),
  ];
  const [first, ...rest] = FAMILIES;
  const most = rest.flatMap((family) => race(family));
  const mean = /^Warm.*medium corpus, geometric/;
  expect(verdict(most, mean)).toMatchObject({ outcome: "met so far", covered: 13 });
  expect(verdict([...most, ...race(first)], mean)).toMatchObject({ outcome: "met", value: expect.closeTo(0.5, 12) });
  expect(verdict([...most, ...race(first)], /^Cold.*medium/).outcome).toBe("missed");
  const failed = [...most, ...race(first, { status: "inaccurate" })];
  expect(verdict(failed, mean).outcome).toBe("missed");
  expect(reportFiles(entriesOf(failed))["tables.md"]).toMatch(/\| Geometric mean \|[ |]+failed \|/);
  const wrongUpdate = race("mpc", { updateSeconds: undefined, failures: { update: "residual 1e-3" } });
  expect(verdict(wrongUpdate, /^Update/).outcome).toBe("missed");
});

test("the default is set against the better of factoring and iterating, and the BLAS against MUMPS alone", () => {
  const times = { spal: 3, "spal-factor": 4, "spal-iterate": 2, "spal-blas": 1, [MUMPS]: 4, ldl: 1 };
  const records = Object.entries(times).map(([name, time]) => run("oseen3d", "large", name, [time]));
  expect(verdict(records, /factoring and iterating/)).toMatchObject({ outcome: "missed", value: 1.5 });
  expect(verdict(records, /BLAS.*large.*cold$/)).toMatchObject({ outcome: "met so far", value: 0.25 });
  expect(verdict(records, /BLAS.*large.*warm$/).outcome).toBe("not measured");
});

test("growth is that of the cost over that of the factor", () => {
  const records = [
    run("mpc", "small", "spal", [1, 1], { factorOperations: 10, factorBytes: 1e7 }),
    run("mpc", "large", "spal", [1, 60], { factorOperations: 500, factorBytes: 1e8, peakBytes: 5e8 }),
  ];
  expect(verdict(records, /Growth of the warm/).value).toBeCloseTo(1.2, 12);
  expect(verdict(records, /Growth of peak/).value).toBeCloseTo(0.5, 12);
});
